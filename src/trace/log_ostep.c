/* What malloc.py prints, from the homework of Operating Systems: Three Easy Pieces:
 *
 *     baseAddr 1000                                          an option
 *     ptr[0] = Alloc(3) returned 1000 (searched 1 elements)  or "returned ?"
 *     Free List [ Size 1 ]: [ addr:1003 sz:97 ]              or "List?"
 *     Free(ptr[0])
 *     returned 0
 *
 * Its answers are not read: the design gives them. */
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "line.h"
#include "log.h"

/* A row without a `value` takes any number, and adds it to its `setting`. */
static const struct {
    const char *option, *value, *setting;
} OPTIONS[] = {
    {"size", NULL, "heap-size="},
    {"baseAddr", NULL, "base="},
    {"headerSize", NULL, "header="},
    {"alignment", "-1", "align=1"},
    {"alignment", NULL, "align="},
    {"policy", "BEST", "fit=best"},
    {"policy", "WORST", "fit=worst"},
    {"policy", "FIRST", "fit=first"},
    {"listOrder", "ADDRSORT", "order=address"},
    {"listOrder", "SIZESORT+", "order=smallest"},
    {"listOrder", "SIZESORT-", "order=largest"},
    {"listOrder", "INSERT-FRONT", "order=lifo"},
    {"listOrder", "INSERT-BACK", "order=fifo"},
    {"coalesce", "True", "coalesce=listed"},
    {"coalesce", "False", "coalesce=none"},
};

enum { OPTIONS_PRINTED = 7 };

static const char *const REMARKS[] = {"seed",    "numOps",   "range", "percentAlloc", "allocList",
                                      "compute", "returned", "List?", "Free",         "Invalid"};

typedef struct {
    Text settings;
    unsigned option_count;
    uint64_t first_option_line;
    bool has_alloc_list;
} Ostep;

/* Reads `before`, with any blanks between its characters, and then a number. */
static const char *scan_number_after(const char *cursor, const char *before, uint64_t *number)
{
    for (; cursor && *before; before++) {
        cursor = line_skip_blanks(cursor);
        cursor = (*cursor | 0x20) == (*before | 0x20) && *cursor ? cursor + 1 : NULL;
    }
    return cursor && *line_skip_blanks(cursor) != '-' ? log_scan_number(cursor, number) : NULL;
}

static bool scan_request(const char *line, uint64_t *index, Request *request)
{
    *request = (Request){.kind = REQUEST_FREE};
    const char *end = scan_number_after(line, "Free(ptr[", index);
    if (end)
        return string_starts_with(end, "])");
    request->kind = REQUEST_MALLOC;
    end = scan_number_after(scan_number_after(line, "ptr[", index), "]=Alloc(", &request->size);
    return end && *end == ')';
}

static bool claims(const char *line)
{
    uint64_t number;
    Request request;
    return scan_number_after(line, "baseAddr", &number) ||
           (scan_request(line, &number, &request) && request.kind == REQUEST_MALLOC);
}

static void add_request(Log *log, uint64_t index, Request request)
{
    const Label name = label_format("ptr%" PRIu64, index);
    log->has_calls = true;
    if (!names_intern(&log->trace->names, name.text, &request.name, log->error) ||
        !trace_append(log->trace, request, NULL, log->error))
        log_fail(log);
}

static bool add_setting(Ostep *ostep, const char *option, const char *value, Error *error)
{
    uint64_t number;
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++) {
        if (strcasecmp(option, OPTIONS[i].option) == 0 &&
            (OPTIONS[i].value ? strcasecmp(value, OPTIONS[i].value) == 0
                              : number_parse(value, option, &number, error))) {
            text_addf(&ostep->settings, " %s%s", OPTIONS[i].setting, OPTIONS[i].value ? "" : value);
            return true;
        }
    }
    return FAIL(error, "malloc.py has no %s '%s'", option, value);
}

static void take_option(Log *log, const char *option, const char *value)
{
    Ostep *const ostep = log->state;
    if (ostep->option_count++ == 0)
        ostep->first_option_line = log->line;
    if (log->has_calls)
        error_format(log->error, "a second run of malloc.py begins: give each a file of its own");
    if (log->has_calls || !add_setting(ostep, option, value, log->error))
        log_fail(log);
}

static void take_line(Log *log, const char *line)
{
    uint64_t index = 0;
    Request request;
    if (scan_request(line, &index, &request)) {
        add_request(log, index, request);
        return;
    }
    if (strstr(line, "ptr[") || strstr(line, "Alloc(")) {
        error_format(log->error, "expected ptr[N] = Alloc(SIZE) or Free(ptr[N]), not '%.60s'",
                     line);
        log_fail(log);
        return;
    }
    const char *rest = line;
    const Word first = line_next_word(&rest), second = line_next_word(&rest);
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++) {
        if (strcasecmp(first.text, OPTIONS[i].option) == 0 && line_is_over(rest)) {
            take_option(log, OPTIONS[i].option, second.text);
            return;
        }
    }
    if (strcasecmp(first.text, "allocList") == 0)
        ((Ostep *)log->state)->has_alloc_list = second.text[0] != '\0';
    for (size_t i = 0; i < COUNT_OF(REMARKS); i++)
        if (strcasecmp(first.text, REMARKS[i]) == 0)
            return;
    if (!line_is_over(line))
        log_skip_unknown(log, line);
}

static void finish(Log *log)
{
    Ostep *const ostep = log->state;
    Trace *const trace = log->trace;
    trace->design_line = ostep->option_count ? ostep->first_option_line : 1;
    text_addf(&trace->design, "ostep%s", text_string(&ostep->settings));
    text_add(&trace->description, "A problem from OSTEP's malloc.py.");
    if (ostep->has_alloc_list && !strstr(text_string(&ostep->settings), "header=0 "))
        text_add(&trace->description, " With an allocList it prints where each block starts; the "
                                      "pointers here come after the header.");
    text_free(&ostep->settings);
    if (ostep->option_count < OPTIONS_PRINTED)
        warning_add(&(WarningCount){.count = 1, .first_line = trace->design_line}, log->file,
                    log->warnings, "opening lines of malloc.py are missing, so its defaults apply");
}

const LogFormat OSTEP_LOG = {.tool = "malloc.py",
                             .state_size = sizeof(Ostep),
                             .claims = claims,
                             .take_line = take_line,
                             .finish = finish};
