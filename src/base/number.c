#include "heapscope/base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "heapscope/base/arith.h"

static const char SUFFIXES[] = "KMGT";

static unsigned digit_value(char character)
{
    if (character >= '0' && character <= '9')
        return (unsigned)(character - '0');
    const int letter = character | 0x20;
    return letter >= 'a' && letter <= 'f' ? (unsigned)(letter - 'a' + 10) : 16;
}

/* What the text after the digits multiplies by, or 0 if it is no suffix. */
static uint64_t suffix_factor(const char *suffix)
{
    if (!*suffix)
        return 1;
    const char *found = strchr(SUFFIXES, toupper((unsigned char)*suffix));
    const char *rest = suffix + 1;
    if (!found || (*rest && strcasecmp(rest, "B") != 0 && strcasecmp(rest, "iB") != 0))
        return 0;
    return UINT64_C(1) << (10 * (found - SUFFIXES + 1));
}

/* `digits` follow the point in "3.6K". The bytes that they add are rounded up. */
static uint64_t fraction_of(uint64_t unit, const char *digits, const char *end)
{
    uint64_t bytes = 0;
    bool is_exact = true;
    while (end-- > digits) { /* long multiplication, from the last digit */
        bytes += digit_value(*end) * unit;
        is_exact &= bytes % 10 == 0;
        bytes /= 10;
    }
    return bytes + !is_exact;
}

bool number_parse(const char *word, const char *what, uint64_t *value, Error *error)
{
    if (word[0] == '-' && digit_value(word[1]) < 10)
        return FAIL(error, "the %s cannot be negative: %.60s", what, word);
    const bool hex = word[0] == '0' && (word[1] | 0x20) == 'x';
    const unsigned base = hex ? 16 : 10;
    const char *const digits = hex ? word + 2 : word;
    const char *end = digits;
    uint64_t total = 0;
    bool fits = true;
    for (; digit_value(*end) < base; end++)
        fits = fits && checked_multiply(total, base, &total) &&
               checked_add(total, digit_value(*end), &total);
    const bool has_fraction = !hex && end[0] == '.' && digit_value(end[1]) < 10;
    const char *const suffix = has_fraction ? end + 1 + strspn(end + 1, "0123456789") : end;
    const uint64_t factor = suffix_factor(suffix);
    if (end == digits || !factor || (has_fraction && factor == 1))
        return FAIL(error, "expected a whole number for the %s, not '%.60s'", what, word);
    if (!fits || !checked_multiply(total, factor, &total) ||
        !checked_add(total, has_fraction ? fraction_of(factor, end + 1, suffix) : 0, &total))
        return FAIL(error, "the %s %.60s does not fit in 64 bits", what, word);
    *value = total;
    return true;
}

Label label_format(const char *format, ...)
{
    Label label;
    va_list values;
    va_start(values, format);
    vsnprintf(label.text, sizeof label.text, format, values);
    va_end(values);
    return label;
}

Label number_digits(uint64_t number)
{
    Label label = {""};
    size_t length = 1;
    for (uint64_t rest = number / 10; rest; rest /= 10)
        length++;
    for (; length > 0; number /= 10)
        label.text[--length] = (char)('0' + number % 10);
    return label;
}

/* Three significant digits and a unit, for numbers of 10,000 and more. */
static Label scaled(uint64_t number, double step, const char *const units[6])
{
    double value = (double)number / step;
    int unit = 0;
    for (; value >= 999.5; unit++)
        value /= step;
    return label_format("%.*f%s", value < 99.95 ? 1 : 0, value, units[unit]);
}

Label number_bytes(uint64_t bytes)
{
    static const char *const units[] = {" KiB", " MiB", " GiB", " TiB", " PiB", " EiB"};
    return bytes < 10000 ? label_format("%" PRIu64 " B", bytes) : scaled(bytes, 1024, units);
}

Label number_brief(uint64_t count)
{
    static const char *const units[] = {"k", "M", "G", "T", "P", "E"};
    return count < 10000 ? number_digits(count) : scaled(count, 1000, units);
}

Label number_size(uint64_t bytes)
{
    int suffix = -1;
    for (; bytes && bytes % 1024 == 0 && SUFFIXES[suffix + 1]; suffix++)
        bytes /= 1024;
    return suffix < 0 ? number_digits(bytes)
                      : label_format("%" PRIu64 "%c", bytes, SUFFIXES[suffix]);
}

Label number_grouped(uint64_t count)
{
    const Label digits = number_digits(count);
    Label grouped = {""};
    char *out = grouped.text;
    for (const char *digit = digits.text; *digit; digit++) {
        if (digit > digits.text && strlen(digit) % 3 == 0)
            *out++ = ',';
        *out++ = *digit;
    }
    return grouped;
}

Label number_address(uint64_t address)
{
    return label_format("0x%04" PRIx64, address);
}

Label number_percent(double ratio)
{
    return label_format("%.1f%%", ratio * 100);
}

Label number_of(uint64_t count, const char *noun)
{
    return label_format("%s %s%s", number_grouped(count).text, noun, count == 1 ? "" : "s");
}
