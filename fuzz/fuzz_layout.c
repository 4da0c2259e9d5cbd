/* The words of --layout: whatever is accepted prints as words that are accepted, and stay the same.
 */
#include <stdlib.h>
#include <string.h>

#include "heapscope/student/block_format.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A layout without a size is only a hint for inference, and is never printed. */
static bool reprint(Text *printed, const char *words)
{
    BlockFormat format = {0};
    if (!block_format_parse(words, &format, &(Error){0}) || !format.size.width)
        return false;
    block_format_add_words(printed, &format);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *const words = strndup((const char *)data, size);
    Text once = {0}, twice = {0};
    if (reprint(&once, words) && (!reprint(&twice, text_string(&once)) ||
                                  !string_equals(text_string(&once), text_string(&twice))))
        abort();
    text_free(&once);
    text_free(&twice);
    free(words);
    return 0;
}
