#include "preamble.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "heapscope/trace/reader.h"
#include "heapscope/trace/warning_count.h"
#include "line.h"

enum { DESCRIPTION_MAX_BYTES = 8192, LONGEST_REQUEST_WORDS = 4 };

/* The description is shown on the screen, so it is made safe here, once. */
static void describe(Preamble *preamble, const char *line, Text *description)
{
    char copy[DESCRIPTION_MAX_BYTES];
    size_t length = strlen(line);
    while (length > 0 && (line[length - 1] == ' ' || line[length - 1] == '\t'))
        length--;
    if (description->length + length >= sizeof copy)
        preamble->description_ended = true;
    if (preamble->description_ended)
        return;
    memcpy(copy, line, length);
    copy[length] = '\0';
    for (char *tab = copy; (tab = strchr(tab, '\t')) != NULL;)
        *tab = ' ';
    if (description->length > 0)
        text_add(description, "\n");
    text_add_safely(description, copy);
}

static void take_comment(Preamble *preamble, const char *line, Text *description)
{
    line = line_skip_blanks(line);
    if (!*line) {
        preamble->description_ended |= description->length > 0;
        return;
    }
    line += strspn(line, *line == '#' ? "#" : "/");
    describe(preamble, line + (*line == ' '), description);
}

static bool take_numbers(Preamble *preamble, const char *line, uint64_t line_number)
{
    size_t count = preamble->number_count;
    for (Error ignored; !line_is_over(line); count++) {
        if (count == HEADER_MAX_NUMBERS || !number_parse(line_next_word(&line).text, "header",
                                                         &preamble->numbers[count], &ignored))
            return false;
        preamble->number_lines[count] = line_number;
    }
    preamble->number_count = count;
    preamble->description_ended = true;
    return true;
}

static bool is_block_comment(const char *line)
{
    line = line_skip_blanks(line);
    const char *const end = string_starts_with(line, "/*") ? strstr(line + 2, "*/") : NULL;
    return end && line_is_over(end + 2);
}

bool preamble_take(Preamble *preamble, const char *line, uint64_t line_number, Text *description)
{
    if (is_block_comment(line)) {
        describe(preamble, line_skip_blanks(line), description);
        return true;
    }
    if (!line_is_over(line))
        return take_numbers(preamble, line, line_number);
    take_comment(preamble, line, description);
    return true;
}

static bool looks_numeric(const char *word)
{
    return isdigit((unsigned char)word[*word == '-' || *word == '+']);
}

/* "x", "aa", "a0", "a,0,24", "malloc": what a slip or another habit makes of a keyword. */
static bool resembles_keyword(const char *word)
{
    static const char *const SPELLED_OUT[] = {"alloc",   "allocate", "malloc", "calloc",
                                              "realloc", "free",     "write"};
    size_t letters = 0;
    while (isalpha((unsigned char)word[letters]))
        letters++;
    for (size_t i = 0; i < COUNT_OF(SPELLED_OUT); i++)
        if (letters == strlen(SPELLED_OUT[i]) && strncasecmp(word, SPELLED_OUT[i], letters) == 0)
            return true;
    return letters <= 2;
}

/* Errs towards a request: a title refused costs the user a #, but a request dropped goes unseen. */
static bool may_be_request(const char *line)
{
    if (strstr(line, "alloc(") || strstr(line, "free("))
        return true;
    const Word first = line_next_word(&line), second = line_next_word(&line),
               third = line_next_word(&line);
    size_t count = 1 + (size_t)(*second.text != '\0') + (size_t)(*third.text != '\0');
    while (count <= LONGEST_REQUEST_WORDS && *line_next_word(&line).text)
        count++;
    const bool numeric_second = looks_numeric(second.text),
               numeric_third = looks_numeric(third.text);
    if (trace_is_keyword(first.text))
        return count <= 2 || numeric_second || numeric_third;
    if (!resembles_keyword(first.text))
        return count == 3 && numeric_second && numeric_third;
    if (count == 1)
        return strpbrk(first.text, "0123456789") != NULL;
    return numeric_second || (count <= LONGEST_REQUEST_WORDS && numeric_third) ||
           (count == 2 && strlen(second.text) == 1);
}

bool preamble_take_title(Preamble *preamble, const char *line, Text *description)
{
    if (preamble->has_title || preamble->number_count > 0 || may_be_request(line))
        return false;
    preamble->has_title = true;
    describe(preamble, line_skip_blanks(line), description);
    return true;
}

/* Every course puts the count third of four. Of three it may be the second, if the first was left
 * out and not the last. One or two numbers could mean anything. */
void preamble_check_count(const Preamble *preamble, uint64_t requests, const char *file,
                          Words *warnings)
{
    const uint64_t *const numbers = preamble->numbers;
    if (preamble->number_count < 3 || numbers[2] == requests ||
        (preamble->number_count == 3 && numbers[1] == requests))
        return;
    warning_add(&(WarningCount){.count = 1, .first_line = preamble->number_lines[2]}, file,
                warnings, "the header says %s, but the file has %s; every request is run",
                number_of(numbers[2], "request").text, number_grouped(requests).text);
}
