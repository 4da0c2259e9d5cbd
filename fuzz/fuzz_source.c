/* The little that `record` reads of C source: whatever the text, wrapping it keeps every line in
 * its place, and a name found in it has no blanks. Nothing is compiled. */
#include <stdlib.h>
#include <string.h>

#include "../src/process/record_source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}

static size_t count_wrapped_lines(const char *source)
{
    Text program = {0};
    snippet_add_wrapped(&program, source, "s.c");
    const size_t count = count_lines(text_string(&program));
    text_free(&program);
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Exactly as long as the text, so that a read past its end is caught. */
    char *const source = strndup((const char *)data, size);
    const size_t lines = count_lines(source);
    (void)snippet_has_main(source);
    if (count_wrapped_lines(source) != count_wrapped_lines("") + 2 * lines)
        abort();
    char *const code = code_of(source);
    for (size_t count = 1; count <= 2; count++)
        if (strchr(code_assigned_name(code, (unsigned)(size % (lines + 2)), count - 1, count).text,
                   ' '))
            abort();
    free(code);
    free(source);
    return 0;
}
