#include "heapscope/trace/warning_count.h"

#include <inttypes.h>

#include "heapscope/base/number.h"
#include "heapscope/base/text.h"

void warning_add(const WarningCount *oddity, const char *file, Words *warnings, const char *format,
                 ...)
{
    if (oddity->count == 0)
        return;
    Text warning = {0};
    text_addf(&warning, "%s:%" PRIu64 ": ", file, oddity->first_line);
    va_list values;
    va_start(values, format);
    text_vaddf(&warning, format, values);
    va_end(values);
    if (oddity->count > 1)
        text_addf(&warning, " (%s in all)", number_of(oddity->count, "time").text);
    words_add(warnings, text_string(&warning));
    text_free(&warning);
}
