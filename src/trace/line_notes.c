/* The notes after a request, which say where it came from and change nothing that it does. */
#include <string.h>

#include "heapscope/trace/reader.h"
#include "line.h"

typedef enum { NOTE_STATEMENT, NOTE_PLACE, NOTE_FUNCTION, NOTE_MAKER, NOTE_COUNT } Note;

static const char *const KEYS[NOTE_COUNT] = {"c=", "at=", "in=", "by="};

typedef struct {
    char *statement, *place, *function, *maker;
} Notes;

static Note next_note(const char *cursor)
{
    cursor = line_skip_blanks(cursor);
    Note note = *cursor ? 0 : NOTE_COUNT;
    while (note < NOTE_COUNT && !string_starts_with(cursor, KEYS[note]))
        note++;
    return note;
}

bool line_has_note(const char *cursor)
{
    return next_note(cursor) != NOTE_COUNT;
}

/* Text in quotes, or all up to the next blank. The caller frees `*value`, even on failure. */
static bool take_value(const char **cursor, const char *key, char **value, Error *error)
{
    if (*value)
        return FAIL(error, "%s is given twice", key);
    *cursor = line_skip_blanks(*cursor) + strlen(key);
    uint64_t size;
    if (**cursor == '"')
        return trace_parse_quoted(cursor, value, &size, error) &&
               (strlen(*value) == size || FAIL(error, "the text after %s holds a NUL", key));
    *value = strndup(*cursor, strcspn(*cursor, " \t"));
    if (!*value)
        return FAIL(error, "out of memory for the text");
    *cursor += strlen(*value);
    return true;
}

static bool split_place(char *place, CallSite *site, Error *error)
{
    char *const colon = strrchr(place, ':');
    uint64_t line;
    if (!colon || !number_parse(colon + 1, "line", &line, error) || line > UINT32_MAX)
        return FAIL(error, "expected at=FILE:LINE, not 'at=%.60s'", place);
    *colon = '\0';
    site->file = place;
    site->line = (uint32_t)line;
    return true;
}

static bool make_site(const Notes *notes, Sites *sites, SiteId *id, Error *error)
{
    CallSite site = {.function = notes->function, .is_library = notes->maker != NULL};
    if (site.is_library && !string_equals(notes->maker, "libc"))
        return FAIL(error, "expected by=libc, not 'by=%.60s'", notes->maker);
    if (notes->place && !split_place(notes->place, &site, error))
        return false;
    return (!site.file && !site.function && !site.is_library) ||
           sites_intern(sites, site, id, error);
}

static char **place_of(Notes *notes, Note note)
{
    return note == NOTE_STATEMENT  ? &notes->statement
           : note == NOTE_PLACE    ? &notes->place
           : note == NOTE_FUNCTION ? &notes->function
                                   : &notes->maker;
}

bool line_take_notes(const char **cursor, Sites *sites, Detail *detail, Error *error)
{
    Notes notes = {0};
    const Note end = sites ? NOTE_COUNT : NOTE_PLACE;
    bool taken = true;
    for (Note note; taken && (note = next_note(*cursor)) < end;)
        taken = take_value(cursor, KEYS[note], place_of(&notes, note), error);
    taken = taken && make_site(&notes, sites, &detail->site, error);
    detail->statement = notes.statement;
    free(notes.place);
    free(notes.function);
    free(notes.maker);
    return taken;
}
