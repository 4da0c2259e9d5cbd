#include "heapscope/files/export.h"

#include <string.h>
#include <strings.h>

#include "heapscope/base/outfile.h"
#include "heapscope/files/html.h"
#include "heapscope/files/page.h"
#include "heapscope/files/snapshot.h"

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool export_is_figure(const char *path)
{
    return has_extension(path, "svg");
}

static bool export_moment(const Timeline *timeline, const char *path, const ExportOptions *options,
                          Label *written, Error *error)
{
    Outfile file;
    if (!outfile_open(&file, path, error))
        return false;
    Scenes scenes = scenes_of(timeline, options->selected);
    const bool is_figure = export_is_figure(path);
    if (is_figure) {
        Text svg = {0};
        svg_add_figure(&svg, scenes.each, scenes.count,
                       (SvgOptions){.title = options->title,
                                    .rival_name = options->rival_name,
                                    .caption = options->caption,
                                    .has_legend = true});
        fputs(text_string(&svg), file.stream);
        text_free(&svg);
    } else {
        snapshot_write(file.stream, &scenes, options->with_history);
    }
    *written = label_format("%s of %s", is_figure ? "a figure" : "a JSON snapshot",
                            scenes.count > 1 ? "both heaps" : "the heap");
    scenes_free(&scenes);
    return outfile_commit(&file, error);
}

/* With only one end given, the other is as far away as a page allows. */
static bool find_range(Timeline *timeline, const ExportOptions *options, uint64_t *first,
                       uint64_t *last, Error *error)
{
    *first = 0;
    *last = timeline_length(timeline);
    if ((options->from && !timeline_parse_position(timeline, options->from, first, error)) ||
        (options->to && !timeline_parse_position(timeline, options->to, last, error)))
        return false;
    if (options->from && !options->to)
        *last = min_u64(*last, *first + PAGE_MOST_STEPS);
    if (options->to && !options->from)
        *first = minus_or_zero(*last, PAGE_MOST_STEPS);
    if (*first > *last)
        return FAIL(error, "the range runs backwards, from %s to %s", number_grouped(*first).text,
                    number_grouped(*last).text);
    return *last - *first <= PAGE_MOST_STEPS ||
           FAIL(error,
                "a page holds at most %s requests, not %s. Choose a range, as in --from 0 --to 200",
                number_grouped(PAGE_MOST_STEPS).text, number_grouped(*last - *first).text);
}

static bool export_page(Timeline *timeline, const char *path, const ExportOptions *options,
                        Label *written, Error *error)
{
    uint64_t first, last;
    Page page = {0};
    Text title = {0};
    text_add_safely(&title, *options->title ? options->title : "A heap, step by step");
    const bool is_written =
        find_range(timeline, options, &first, &last, error) &&
        page_add_timeline(&page, timeline, first, last, options->rival_name, error) &&
        page_write(&page, text_string(&title), path, error);
    if (is_written)
        *written = label_format("a page of positions %s to %s", number_grouped(first).text,
                                number_grouped(first + page.count - 1).text);
    text_free(&title);
    page_free(&page);
    return is_written;
}

bool export_timeline(Timeline *timeline, const char *path, const ExportOptions *options,
                     Label *written, Error *error)
{
    static const char *const pictures[] = {"png", "jpg", "jpeg", "gif", "pdf", "eps"};
    for (size_t i = 0; i < COUNT_OF(pictures); i++)
        if (has_extension(path, pictures[i]))
            return FAIL(error, "cannot write %s: a figure must end in .svg, and a page in .html",
                        path);
    if (html_is_named_by(path))
        return export_page(timeline, path, options, written, error);
    if (options->from || options->to)
        return FAIL(error, "--from and --to are for a page, whose name ends in .html");
    return export_moment(timeline, path, options, written, error);
}
