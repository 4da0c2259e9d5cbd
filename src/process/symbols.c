#include "heapscope/process/symbols.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>

#include "heapscope/base/map.h"
#include "heapscope/base/must.h"
#include "heapscope/process/compiler.h"

enum { BATCH = 4096 }; /* addresses on one command line */

struct Symbols {
    char *program;
    Pool slots;
    Map known; /* from an address to its index in `places` */
    ARRAY(SourcePlace) places;
    Words answers; /* the tool's output, which the places point into */
    pthread_mutex_t lock;
};

Symbols *symbols_new(const char *program)
{
    Symbols *symbols = must_alloc(1, sizeof *symbols);
    symbols->program = must_copy_string(program);
    map_init(&symbols->known, &symbols->slots);
    pthread_mutex_init(&symbols->lock, NULL);
    return symbols;
}

void symbols_free(Symbols *symbols)
{
    if (!symbols)
        return;
    pthread_mutex_destroy(&symbols->lock);
    words_free(&symbols->answers);
    ARRAY_FREE(symbols->places);
    pool_free(&symbols->slots);
    free(symbols->program);
    free(symbols);
}

bool source_is_systems(const char *path)
{
    return string_starts_with(path, "/usr/include/") || strstr(path, "/include/c++/") ||
           strstr(path, "/compiler-rt/") || strstr(path, "/libsanitizer/");
}

static char *take_line(char **text)
{
    char *line = *text, *end = line + strcspn(line, "\n");
    *text = end + (*end != '\0');
    *end = '\0';
    return line;
}

/* From "PATH:LINE", and whatever follows the number. */
static void set_line(SourcePlace *place, char *text)
{
    char *colon = strrchr(text, ':');
    place->line = colon && *text != '?' ? (unsigned)strtoul(colon + 1, NULL, 10) : 0;
    if (!place->line)
        return;
    *colon = '\0';
    const char *slash = strrchr(text, '/');
    place->path = text;
    place->file = slash ? slash + 1 : text;
}

#ifdef __APPLE__
static const char *const TOOL[] = {"atos", "-fullPath", "-o", NULL};

/* "FUNCTION (in PROGRAM) (PATH:LINE)" */
static SourcePlace take_place(char **answer)
{
    SourcePlace place = {0};
    char *line = take_line(answer), *program = strstr(line, " (in ");
    if (!program)
        return place;
    char *path = strstr(program, ") (");
    *program = '\0';
    place.function = line;
    if (path)
        set_line(&place, path + strlen(") ("));
    return place;
}
#else
static const char *const TOOL[] = {"addr2line", "-a", "-i", "-f", "-C", "-e", NULL};

/* The address, then "FUNCTION" and "PATH:LINE" for it and for each that it is inlined into */
static SourcePlace take_place(char **answer)
{
    SourcePlace place = {0};
    for (take_line(answer); **answer && !string_starts_with(*answer, "0x");) {
        const char *function = take_line(answer);
        SourcePlace outer = {.function = *function && *function != '?' ? function : NULL};
        set_line(&outer, take_line(answer));
        if (!place.line || source_is_systems(place.path))
            place = outer;
    }
    return place;
}
#endif

/* Looks up the places from `first` on. Without the tool, they stay unknown. */
static void ask(Symbols *symbols, const Words *command, size_t first)
{
    Text output = {0};
    Error ignored;
    if (child_run(command, CHILD_OUTPUT, NULL, &output, NULL, &ignored) && output.bytes) {
        ARRAY_PUSH(symbols->answers, output.bytes);
        for (size_t i = first; i < symbols->places.count; i++)
            symbols->places.items[i] = take_place(&output.bytes);
    } else {
        text_free(&output);
    }
}

static void load(Symbols *symbols, const uint64_t *addresses, size_t count)
{
    for (size_t i = 0; i < count;) {
        const size_t first = symbols->places.count;
        Words command = {0};
        words_add_all(&command, TOOL);
        command_add_path(&command, symbols->program);
        for (; i < count && symbols->places.count - first < BATCH; i++) {
            if (addresses[i] == UINT64_MAX || map_get(&symbols->known, addresses[i], NULL))
                continue;
            char word[24];
            snprintf(word, sizeof word, "0x%" PRIx64, addresses[i]);
            words_add(&command, word);
            map_put(&symbols->known, addresses[i], symbols->places.count);
            ARRAY_PUSH(symbols->places, (SourcePlace){0});
        }
        if (symbols->places.count > first)
            ask(symbols, &command, first);
        words_free(&command);
    }
}

void symbols_load(Symbols *symbols, const uint64_t *addresses, size_t count)
{
    pthread_mutex_lock(&symbols->lock);
    load(symbols, addresses, count);
    pthread_mutex_unlock(&symbols->lock);
}

SourcePlace symbols_find(Symbols *symbols, uint64_t address)
{
    if (address == UINT64_MAX)
        return (SourcePlace){0};
    uint64_t index = 0;
    pthread_mutex_lock(&symbols->lock);
    if (!map_get(&symbols->known, address, &index)) {
        index = symbols->places.count;
        load(symbols, &address, 1);
    }
    const SourcePlace place = symbols->places.items[index];
    pthread_mutex_unlock(&symbols->lock);
    return place;
}

bool symbols_knows(Symbols *symbols, uint64_t address)
{
    pthread_mutex_lock(&symbols->lock);
    const bool known = address == UINT64_MAX || map_get(&symbols->known, address, NULL);
    pthread_mutex_unlock(&symbols->lock);
    return known;
}
