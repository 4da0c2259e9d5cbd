/* The C source around the line that the scene has come to. */
#include <string.h>

#include "heapscope/cells/panels.h"

enum { TAB_STOP = 4, LONGEST_LINE = 400 };

static const char *line_text(const Scene *scene, unsigned number)
{
    return sources_line(scene->code.sources, scene->code.path, number);
}

bool source_is_available(const Scene *scene)
{
    return scene->code.path && scene->code.sources && line_text(scene, scene->code.line);
}

/* With spaces for tabs, and nothing that a terminal would obey. */
static Text shown_line(const Scene *scene, unsigned number)
{
    Text spaced = {0}, safe = {0};
    const char *line = line_text(scene, number);
    for (; line && *line && spaced.length < LONGEST_LINE; line++) {
        if (*line == '\t')
            text_addf(&spaced, "%*s", (int)(TAB_STOP - spaced.length % TAB_STOP), "");
        else if (*line != '\r' || line[1])
            text_add_bytes(&spaced, line, 1);
    }
    text_add_safely(&safe, text_string(&spaced));
    text_free(&spaced);
    return safe;
}

/* What all the lines shown are indented by is left out, since columns are short. */
static size_t common_indent(const Scene *scene, unsigned first, unsigned last)
{
    size_t indent = LONGEST_LINE;
    for (unsigned number = first; number <= last; number++) {
        Text line = shown_line(scene, number);
        const size_t spaces = strspn(text_string(&line), " ");
        indent = spaces < line.length && spaces < indent ? spaces : indent;
        text_free(&line);
    }
    return indent;
}

void source_draw(Pane pane, const Scene *scene)
{
    const unsigned count = sources_line_count(scene->code.sources, scene->code.path),
                   height = (unsigned)pane.height, now = scene->code.line;
    const unsigned first =
        1 + (unsigned)min_u64(minus_or_zero(now - 1, height / 2), minus_or_zero(count, height));
    const unsigned last = (unsigned)min_u64(first + height - 1, count);
    const size_t indent = common_indent(scene, first, last);
    const int digits = markup_width(number_digits(last).text);
    /* Before the first request, the line is the one to come. */
    const bool has_run = scene->stats.requests > 0;
    for (unsigned number = first; number <= last; number++) {
        const bool is_marked = number == now && has_run;
        const int y = (int)(number - first);
        Text line = shown_line(scene, number);
        const int x = pane_printf(pane, 0, y, is_marked ? STYLE_WARM : STYLE_DIM, "%s%*u ",
                                  is_marked ? "▶" : " ", digits, number);
        pane_text(pane, x, y, is_marked ? STYLE_WARM : STYLE_PLAIN,
                  text_string(&line) + min_u64(indent, line.length));
        text_free(&line);
    }
}

void source_add_title(Text *text, const Scene *scene)
{
    const char *slash = strrchr(scene->code.path, '/');
    text_add(text, IN_BOLD);
    text_add_safely(text, slash ? slash + 1 : scene->code.path);
}
