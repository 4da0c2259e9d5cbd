#include "dialect.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "line.h"

typedef struct {
    const char *word, *meaning;
} Synonym;

/* clang-format off */
static const Synonym KEYWORDS[] = {
    {"m", "a"}, {"malloc", "a"}, {"alloc", "a"}, {"allocate", "a"}, {"request", "a"}, {"rq", "a"},
    {"free", "f"}, {"release", "f"}, {"rl", "f"}, {"dealloc", "f"}, {"deallocate", "f"},
    {"realloc", "r"}, {"calloc", "c"}, {NULL, NULL},
};
static const Synonym FITS[] = {
    {"first", "first"}, {"firstfit", "first"}, {"next", "next"}, {"nextfit", "next"},
    {"best", "best"}, {"bestfit", "best"}, {"worst", "worst"}, {"worstfit", "worst"}, {NULL, NULL},
};
static const Synonym FIT_LETTERS[] = {
    {"f", "first"}, {"n", "next"}, {"b", "best"}, {"w", "worst"}, {NULL, NULL},
};
static const Synonym LISTS[] = {{"implicit", "implicit"}, {"explicit", "explicit"}, {NULL, NULL}};

/* They have a driver report, check or time itself, and leave the heap alone. */
static const Synonym IDLE_LINES[] = {
    {"start", ""}, {"stop", ""}, {"stat", ""}, {"v", ""}, {"mode", "correctness"},
    {"mode", "performance"}, {"mode", "debug"}, {"log", "0"}, {"log", "1"}, {"log", "2"},
    {NULL, NULL},
};
/* clang-format on */

static const char *meaning_of(const Synonym *synonyms, const char *word)
{
    while (synonyms->word && strcasecmp(synonyms->word, word) != 0)
        synonyms++;
    return synonyms->meaning;
}

static bool is(Word word, const char *text)
{
    return strcasecmp(word.text, text) == 0;
}

static bool is_idle(const Dialect *dialect, Word first, Word second)
{
    for (const Synonym *idle = IDLE_LINES; idle->word; idle++)
        if (is(first, idle->word) && is(second, idle->meaning))
            return true;
    return dialect->is_on_paper && is(first, "x") && !*second.text; /* exit */
}

static bool parse_size(Word word, uint64_t *size)
{
    Error ignored;
    return number_parse(word.text, "size", size, &ignored) && *size > 0;
}

/* pool FIT SIZE, dataseg SIZE, heap LIST or heap FIT */
static bool scan_design(Dialect *said, Word first, Word second, Word third)
{
    if (is(first, "pool")) {
        said->is_on_paper = true;
        said->fit = meaning_of(FITS, second.text);
        return said->fit && parse_size(third, &said->heap_size);
    }
    if (*third.text)
        return false;
    if (is(first, "dataseg"))
        return parse_size(second, &said->heap_size);
    const char *const fit = meaning_of(FITS, second.text), *list = meaning_of(LISTS, second.text);
    said->fit = fit ? fit : said->fit;
    said->list = list ? list : said->list;
    return is(first, "heap") && (fit || list);
}

bool dialect_take_directive(Dialect *dialect, const Trace *trace, const char *line,
                            uint64_t line_number)
{
    const Word first = line_next_word(&line);
    const Word second = line_next_word(&line), third = line_next_word(&line);
    if (!*third.text && is_idle(dialect, first, second))
        return true;
    Dialect said = *dialect;
    if (!line_is_over(line) || !scan_design(&said, first, second, third))
        return false;
    said.design_line = line_number;
    if (trace->requests.count == 0)
        *dialect = said;
    else
        warning_count(&dialect->late_directives, line_number, 0);
    return true;
}

bool dialect_reads_as_prose(const char *line)
{
    const Word first = line_next_word(&line), second = line_next_word(&line);
    const char *const keyword = meaning_of(KEYWORDS, first.text);
    const size_t letters =
        strspn(second.text + (*second.text != '\0'), "abcdefghijklmnopqrstuvwxyz");
    return keyword && (*keyword == 'f' || (string_equals(first.text, "Request") && letters > 2 &&
                                           !second.text[1 + letters]));
}

/* In RQ P1 40 B, each request names its fit. A design has only one. */
static bool take_fit_letter(Dialect *dialect, Word letter, uint64_t line_number, Error *error)
{
    const char *const fit = meaning_of(FIT_LETTERS, letter.text);
    if (!fit)
        return FAIL(error, "expected F, N, B or W for the fit, not '%s'", letter.text);
    if (!dialect->fit) {
        dialect->fit = fit;
        dialect->is_on_paper = true;
        dialect->design_line = line_number;
    }
    if (!string_equals(fit, dialect->fit))
        warning_count(&dialect->other_fits, line_number, 0);
    return true;
}

static bool check_repeated_size(Dialect *dialect, const Trace *trace, Word id, uint64_t size,
                                Error *error)
{
    if (!ARRAY_TRY_RESERVE(dialect->sizes, names_count(&trace->names)))
        return FAIL(error, "out of memory for the sizes");
    while (dialect->sizes.count < names_count(&trace->names))
        dialect->sizes.items[dialect->sizes.count++] = 0;
    for (; dialect->requests_sized < trace->requests.count; dialect->requests_sized++) {
        const Request request = trace->requests.items[dialect->requests_sized];
        if (request.kind == REQUEST_MALLOC || request.kind == REQUEST_CALLOC ||
            request.kind == REQUEST_REALLOC)
            dialect->sizes.items[request.name] = request.size;
    }
    NameId name;
    const bool known = names_find(&trace->names, id.text, &name) && name != NULL_NAME;
    const uint64_t asked = known ? dialect->sizes.items[name] : 0;
    return asked == size ||
           FAIL(error, "expected nothing after f ID but the block's size, and %s has %s", id.text,
                known ? number_of(asked, "byte").text : "no block");
}

bool dialect_translate(Dialect *dialect, const Trace *trace, const char **line,
                       uint64_t line_number, Error *error)
{
    const char *cursor = *line;
    const Word first = line_next_word(&cursor);
    const char *const operands = cursor, *keyword = meaning_of(KEYWORDS, first.text);
    if (dialect->is_on_paper && is(first, "c") && line_is_over(cursor))
        keyword = "compact";
    if (!keyword && !is(first, "f"))
        return true;
    if (keyword)
        warning_count(&dialect->translations, line_number, 0);
    const bool frees = !keyword || *keyword == 'f';
    const Word id = line_next_word(&cursor), size = frees ? (Word){""} : line_next_word(&cursor);
    const char *end = cursor;
    const Word extra = line_next_word(&cursor);
    uint64_t repeated;
    Error ignored;
    if (frees && line_is_over(cursor) && number_parse(extra.text, "size", &repeated, &ignored)) {
        if (!check_repeated_size(dialect, trace, id, repeated, error))
            return false;
    } else if (is(first, "rq") && *extra.text && line_is_over(cursor)) {
        if (!take_fit_letter(dialect, extra, line_number, error))
            return false;
    } else if (!frees && *keyword == 'a' && !*size.text) {
        return FAIL(error, "the size is missing: expected %s ID SIZE", first.text);
    } else {
        end = operands + strlen(operands);
    }
    text_clear(&dialect->line);
    text_add(&dialect->line, keyword ? keyword : "f");
    text_add_bytes(&dialect->line, operands, (size_t)(end - operands));
    *line = text_string(&dialect->line);
    return true;
}

static void add_design(Text *design, const Dialect *dialect)
{
    text_add(design, dialect->is_on_paper ? "paper" : "default");
    if (dialect->list)
        text_addf(design, " list=%s", dialect->list);
    if (dialect->fit)
        text_addf(design, " fit=%s", dialect->fit);
    if (dialect->heap_size)
        text_addf(design, " heap-size=%s", number_size(dialect->heap_size).text);
}

void dialect_finish(const Dialect *dialect, Trace *trace, const char *file, Words *warnings)
{
    if (dialect->design_line && trace->design.length > 0) {
        warning_add(&(WarningCount){.count = 1, .first_line = dialect->design_line}, file, warnings,
                    "what this says of the design gives way to the line that begins with design");
    } else if (dialect->design_line) {
        add_design(&trace->design, dialect);
        trace->design_line = dialect->design_line;
    }
    warning_add(&dialect->other_fits, file, warnings,
                "this asks for another fit, but a run has only one: %s fit is used throughout",
                dialect->fit);
    warning_add(&dialect->late_directives, file, warnings,
                "skipped a change of the design, which comes after the first request");
}

void dialect_free(Dialect *dialect)
{
    text_free(&dialect->line);
    ARRAY_FREE(dialect->sizes);
}
