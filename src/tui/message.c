#include <string.h>

#include "app.h"
#include "heapscope/base/arith.h"

void message_set(Message *message, const char *markup)
{
    text_clear(&message->markup);
    text_add(&message->markup, markup);
    message->wrapped_width = message->first_line = message->box_lines = 0;
}

void message_free(Message *message)
{
    text_free(&message->markup);
    text_free(&message->wrapped);
    ARRAY_FREE(message->line_starts);
}

int message_lines(Message *message, int width)
{
    if (message->wrapped_width != width) {
        message->wrapped_width = width;
        message->line_starts.count = 0;
        text_clear(&message->wrapped);
        markup_add_wrapped(&message->wrapped, text_string(&message->markup), width);
        for (size_t at = 0; at < message->wrapped.length;
             at += strcspn(message->wrapped.bytes + at, "\n") + 1)
            ARRAY_PUSH(message->line_starts, at);
    }
    return (int)message->line_starts.count;
}

void message_draw(Pane pane, const Message *message)
{
    for (int y = 0; y < pane.height && message->first_line + y < (int)message->line_starts.count;
         y++)
        pane_text(pane, 0, y, STYLE_PLAIN,
                  message->wrapped.bytes + message->line_starts.items[message->first_line + y]);
}

int message_lines_below(const Message *message)
{
    return message->box_lines
               ? (int)message->line_starts.count - message->first_line - message->box_lines
               : 0;
}

void message_scroll(Message *message, int lines)
{
    message->first_line = clamp_int(message->first_line + lines, 0,
                                    (int)message->line_starts.count - message->box_lines);
}

/* The box has no sides, so that its lines are as long as the prompt's. */
void message_draw_box(Pane area, Message *message)
{
    const int lines = (int)message->line_starts.count;
    message->box_lines = min_int(lines, area.height - 2);
    message_scroll(message, 0);
    const Pane box =
        pane_part(area, 0, area.height - message->box_lines - 2, area.width, area.height);
    const Pane top = pane_part(box, 0, 0, box.width, 1),
               bottom = pane_part(box, 0, box.height - 1, box.width, 1);
    pane_fill(box, ' ', STYLE_PLAIN);
    pane_fill(top, U'━', STYLE_COOL);
    pane_fill(bottom, U'━', STYLE_COOL);
    message_draw(pane_part(box, 1, 1, box.width - 1, message->box_lines), message);
    const int below = message_lines_below(message);
    pane_title(
        top, "",
        message->first_line
            ? label_format("↑ %s", number_of((uint64_t)message->first_line, "more line").text).text
            : "");
    pane_title(bottom, "",
               below ? label_format("↓ %s", number_of((uint64_t)below, "more line").text).text
                     : "");
}
