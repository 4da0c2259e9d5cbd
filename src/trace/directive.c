#include "directive.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "line.h"

bool directive_recognise(const char *line)
{
    const Word keyword = line_next_word(&line);
    if (strcasecmp(keyword.text, "heap") == 0) {
        const Word block = line_next_word(&line);
        const char *const colon = strchr(block.text, ':');
        return colon && colon[1];
    }
    if (strcasecmp(keyword.text, "holes") == 0)
        return isdigit((unsigned char)*line_skip_blanks(line));
    if (!string_equals(keyword.text, "design"))
        return false;
    size_t count = 0;
    for (; !line_is_over(line); count++)
        if (strchr(line_next_word(&line).text, '='))
            return true;
    return count == 1;
}

bool directive_take(Trace *trace, const char *line, uint64_t line_number, Error *error)
{
    const char *rest = line;
    if (!string_equals(line_next_word(&rest).text, "design"))
        return trace->start.blocks.count == 0
                   ? start_parse(&trace->start, &trace->names, line, error)
                   : FAIL(error, "the starting heap is stated twice");
    if (trace->design.length > 0)
        return FAIL(error, "the design is stated twice");
    trace->design_line = line_number;
    while (!line_is_over(rest)) {
        text_add(&trace->design, trace->design.length > 0 ? " " : "");
        const char *const word = line_skip_blanks(rest);
        line_next_word(&rest); /* which would cut a long list of classes short */
        text_add_bytes(&trace->design, word, (size_t)(rest - word));
    }
    return true;
}
