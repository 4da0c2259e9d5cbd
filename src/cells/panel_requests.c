/* The requests around the position. The arrow is at the one that ran last. */
#include <inttypes.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/cells/panels.h"
#include "heapscope/trace/writer.h"

static bool has_breakpoint(const Timeline *timeline, uint64_t position)
{
    for (size_t i = 0; i < timeline->breakpoints.set.count; i++) {
        const Breakpoint *breakpoint = &timeline->breakpoints.set.items[i];
        if (breakpoint->kind == BREAK_POSITION && breakpoint->position == position)
            return true;
    }
    return false;
}

/* Of a call that is too long, the size says more than the spaces, or the name that it is assigned
 * to. */
static void draw_call(Pane room, Style style, const char *call)
{
    const char *equals = strstr(call, " = ");
    const int excess = markup_width(call) - room.width;
    if (!equals || excess <= 0 || !strstr(equals, "alloc("))
        pane_text(room, 0, 0, style, call);
    else if (excess <= 2)
        pane_printf(room, 0, 0, style, "%.*s=%s", (int)(equals - call), call, equals + 3);
    else
        pane_text(room, 0, 0, style, strstr(equals, " = realloc") ? equals + 3 : call);
}

static void draw_line(Pane line, const Timeline *timeline, const Scene *scene, uint64_t position,
                      int digits)
{
    const uint64_t now = timeline_position(timeline);
    const Style style = position == now ? STYLE_WARM : position < now ? STYLE_PLAIN : STYLE_DIM;
    if (position == now || has_breakpoint(timeline, position))
        pane_put(line, 0, 0, position == now ? U'▶' : U'●',
                 position == now ? STYLE_WARM : STYLE_ALERT);
    const bool has_numbers =
        names_are_numbers(&timeline->trace.names); /* which look like positions */
    Text call = {0};
    /* A long trace has long ids too, and its own lines are shorter than calls. */
    const bool is_narrow = line.width < 2 * digits + 18 && has_numbers;
    if (position && is_narrow)
        trace_add_bare_line(&call, scene->trace, scene->trace->requests.items[position - 1]);
    else if (position)
        scene_add_call(&call, scene, scene->trace->requests.items[position - 1]);
    /* Typed requests are marked only where there is a trace to tell them from. */
    const bool is_extra = position && timeline->typed.count < timeline_length(timeline) &&
                          timeline_is_typed(timeline, position - 1);
    const int x =
        pane_printf(line, 1, 0, position == now ? style : STYLE_DIM, "%*" PRIu64 "%s%s", digits,
                    position, has_numbers && !is_narrow ? ":" : "", is_extra ? "+" : " ");
    draw_call(pane_part(line, x, 0, line.width - x, 1), style,
              position ? text_string(&call) : "(start)");
    text_free(&call);
}

void requests_draw(Pane pane, const Timeline *timeline, const Scene *scene, int64_t scroll)
{
    const uint64_t length = timeline_length(timeline), lines = (uint64_t)pane.height;
    const int64_t centre = (int64_t)timeline_position(timeline) + scroll;
    const uint64_t first = min_u64(minus_or_zero(centre < 0 ? 0 : (uint64_t)centre, lines / 2),
                                   minus_or_zero(length + 1, lines));
    const int digits =
        max_int((int)strlen(label_format("%" PRIu64, min_u64(first + lines, length)).text), 2);
    for (int y = 0; y < pane.height && first + (uint64_t)y <= length; y++)
        draw_line(pane_part(pane, 0, y, pane.width, 1), timeline, scene, first + (uint64_t)y,
                  digits);
}
