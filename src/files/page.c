#include "heapscope/files/page.h"

#include <inttypes.h>
#include <string.h>
#include <zlib.h>

#include "heapscope/base/must.h"
#include "heapscope/files/html.h"
#include "heapscope/words/report.h"

enum { MOST_PLAIN_BYTES = 150000, BYTES_FOR_200_STEPS = 930000 };

/* By coarseness. A heap with more blocks is drawn to scale, which takes far fewer bytes. */
static const struct {
    uint64_t most_blocks, most_listed;
    bool is_narrow_only;
} DETAILS[] = {{64, 16, false}, {32, 8, false}, {12, 4, false}, {0, 4, true}};

static void add_statistic(Text *html, const Scenes *scenes, const Statistic *statistic)
{
    text_add(html, "<tr><th>");
    for (const char *at = statistic->name; *at; at++)
        text_add_bytes(html, *at == '_' ? " " : at, 1);
    for (size_t i = 0; i < scenes->count; i++) {
        const Scene *scene = &scenes->each[i];
        text_addf(html, "<td>%s",
                  !scene_knows(scene, statistic) ? "unknown"
                  : statistic->kind == STATISTIC_BYTES
                      ? scene_bytes(scene, statistic_integer(statistic, &scene->stats)).text
                      : statistic_brief(statistic, &scene->stats).text);
    }
}

static void add_statistics(Text *html, const Scenes *scenes)
{
    static const char *const always[] = {
        "heap_size",
        "payload",
        "free_bytes",
        "largest_free",
        "utilization",
        "internal_fragmentation",
        "external_fragmentation",
        "probes",
    };
    static const char *const unless_zero[] = {"overhead", "padding", "lost", "bytes_copied",
                                              "failed"};
    text_add(html, scenes->count > 1 ? "<table><tr><td><th>A<th>B" : "<table>");
    for (size_t i = 0; i < COUNT_OF(always); i++)
        add_statistic(html, scenes, statistic_find(always[i]));
    for (size_t i = 0; i < COUNT_OF(unless_zero); i++) {
        const Statistic *statistic = statistic_find(unless_zero[i]);
        if (statistic_integer(statistic, &scenes->each[0].stats) ||
            statistic_integer(statistic, &scenes->each[scenes->count - 1].stats))
            add_statistic(html, scenes, statistic);
    }
    text_add(html, "</table>\n");
}

static void add_design_and_lists(Text *html, const Scenes *scenes, size_t which, uint64_t most)
{
    const Scene *scene = &scenes->each[which];
    Text words = {0};
    if (scenes->count > 1)
        text_add(&words, which ? IN_BOLD "B: " : IN_BOLD "A: ");
    text_add(&words, IN_DIM);
    scene_add_design(&words, scene);
    text_add(html, "<h3>");
    html_add_words(html, text_string(&words));
    text_add(html, "</h3>\n");
    html_add_lists(html, scene, most);
    text_clear(&words);
    report_damage(&words, scene);
    html_add_lines(html, text_string(&words));
    text_free(&words);
}

static void add_source_line(Text *html, const Scene *scene)
{
    const char *path = scene->code.path;
    const char *line = path ? sources_line(scene->code.sources, path, scene->code.line) : NULL;
    if (!line)
        return;
    const char *slash = strrchr(path, '/');
    Text words = {0};
    text_add(&words, IN_DIM);
    text_add_safely(&words, slash ? slash + 1 : path);
    text_addf(&words, ":%u  " IN_PLAIN, scene->code.line);
    text_add_safely(&words, line + strspn(line, " \t"));
    text_add(html, "<pre>");
    html_add_words(html, text_string(&words));
    text_add(html, "</pre>\n");
    text_free(&words);
}

static void add_figure(Text *html, const Page *page, PageStep step)
{
    const Scenes *scenes = step.scenes;
    const uint64_t blocks =
        max_u64(scenes->each[0].block_count, scenes->each[scenes->count - 1].block_count);
    html_add_figure(html, scenes->each, scenes->count,
                    (SvgOptions){.rival_name = step.rival_name,
                                 .has_legend = true,
                                 .is_narrow = DETAILS[page->coarseness].is_narrow_only,
                                 .is_to_scale = blocks > DETAILS[page->coarseness].most_blocks});
}

static void add_section(Text *html, const Page *page, PageStep step)
{
    text_add(html, "<section>\n<h2>");
    html_add_words(html, step.heading);
    text_add(html, "</h2>\n<div class=words><div class=said>");
    html_add_lines(html, step.said);
    text_add(html, "</div>\n<div class=output>");
    add_source_line(html, step.scenes->each);
    html_add_lines(html, step.output);
    text_add(html, "</div></div>\n");
    add_figure(html, page, step);
    text_add(html, "<div class=facts><div>");
    for (size_t i = 0; i < step.scenes->count; i++)
        add_design_and_lists(html, step.scenes, i, DETAILS[page->coarseness].most_listed);
    text_add(html, "</div>\n");
    add_statistics(html, step.scenes);
    text_add(html, "</div>\n</section>\n");
}

static void pack(Page *page, const Text *html, int flush)
{
    if (!page->packer) {
        page->packer = must_alloc(1, sizeof *page->packer);
        if (deflateInit(page->packer, Z_DEFAULT_COMPRESSION) != Z_OK)
            must_fail();
    }
    z_stream *packer = page->packer;
    packer->next_in = (Bytef *)html->bytes;
    packer->avail_in = (uInt)html->length;
    do {
        char bytes[4096];
        packer->next_out = (Bytef *)bytes;
        packer->avail_out = sizeof bytes;
        deflate(packer, flush);
        text_add_bytes(&page->packed, bytes, sizeof bytes - packer->avail_out);
    } while (packer->avail_out == 0);
}

void page_add_step(Page *page, PageStep step)
{
    Text html = {0};
    add_section(&html, page, step);
    if (page->count == 0 || (!page->packer && page->steps.length + html.length <= MOST_PLAIN_BYTES))
        text_add(&page->steps, text_string(&html));
    else
        pack(page, &html, Z_NO_FLUSH);
    text_free(&html);
    page->count++;
}

bool page_coarsen(Page *page, uint64_t planned)
{
    const uint64_t size = page->steps.length + page->packed.length * 4 / 3;
    if (size <= BYTES_FOR_200_STEPS * max_u64(planned, 201) / 201 ||
        page->coarseness + 1 == COUNT_OF(DETAILS))
        return false;
    page_free(page);
    *page = (Page){.first = page->first, .coarseness = page->coarseness + 1};
    return true;
}

static void add_base64(Text *text, const unsigned char *bytes, size_t count)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < count; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < count ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            text_add_bytes(text, at + i <= count ? &digits[bits >> (18 - 6 * i) & 63] : "=", 1);
    }
}

static void add_controls(Text *html, const Page *page)
{
    text_addf(html,
              "<nav hidden>\n<button id=back>← Back</button>\n"
              "<input id=slider type=range aria-label=Step min=%" PRIu64 " max=%" PRIu64 ">\n"
              "<button id=next>Next →</button>\n</nav>\n",
              page->first, page->first + page->count - 1);
}

bool page_write(Page *page, const char *title, const char *path, Error *error)
{
    Text html = {0};
    html_add_start(&html, title, "page.css");
    text_add(&html, "<h1>");
    html_add_words(&html, title);
    text_add(&html, "</h1>\n");
    add_controls(&html, page);
    text_addf(&html, "<main aria-live=polite>\n%s</main>\n", text_string(&page->steps));
    if (page->packer) {
        pack(page, &(Text){0}, Z_FINISH);
        text_add(&html, "<p id=rest data-steps=\"");
        add_base64(&html, (const unsigned char *)page->packed.bytes, page->packed.length);
        text_add(&html, "\">The other steps need JavaScript, in a browser of 2023 or later.</p>\n");
    }
    text_add(&html, "<script>\n");
    html_add_bundled(&html, "page.js");
    text_add(&html, "</script>\n");
    const bool is_written = html_write(&html, path, error);
    text_free(&html);
    return is_written;
}

void page_free(Page *page)
{
    text_free(&page->steps);
    text_free(&page->packed);
    if (page->packer)
        deflateEnd(page->packer);
    free(page->packer);
}
