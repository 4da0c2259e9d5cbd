#include "source_line.h"

#include <string.h>

#include "heapscope/words/markup.h"

void narrate_source_line(Text *text, const Allocator *allocator, SourcePlace place)
{
    const char *line = place.line ? sources_line(allocator->sources, place.path, place.line) : NULL;
    if (!line)
        return;
    Text spaced = {0};
    for (line += strspn(line, " \t"); *line; line++)
        text_add_bytes(&spaced, *line == '\t' ? " " : line, *line != '\r');
    text_add(text, "     " IN_DIM);
    text_add_safely(text, text_string(&spaced));
    text_add(text, IN_PLAIN "\n");
    text_free(&spaced);
}
