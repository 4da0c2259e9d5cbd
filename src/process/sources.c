#include "heapscope/process/sources.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "heapscope/base/must.h"

enum { LARGEST_SOURCE = 16 << 20 };

bool source_read(const char *path, Text *content)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    if (!S_ISREG(status.st_mode) || status.st_size > LARGEST_SOURCE) {
        errno = S_ISDIR(status.st_mode) ? EISDIR : S_ISREG(status.st_mode) ? EFBIG : EINVAL;
        return false;
    }
    FILE *stream = fopen(path, "r");
    if (!stream)
        return false;
    char buffer[16 << 10];
    size_t count;
    while (content->length <= LARGEST_SOURCE && (count = fread(buffer, 1, sizeof buffer, stream)))
        text_add_bytes(content, buffer, count);
    const bool whole = !ferror(stream);
    fclose(stream);
    return whole;
}

static void split_lines(SourceFile *file)
{
    char *const bytes = file->content.bytes;
    for (size_t start = 0; start < file->content.length;) {
        const char *newline = memchr(bytes + start, '\n', file->content.length - start);
        const size_t end = newline ? (size_t)(newline - bytes) : file->content.length;
        bytes[end] = '\0';
        if (end > start && bytes[end - 1] == '\r')
            bytes[end - 1] = '\0';
        ARRAY_PUSH(file->line_starts, start);
        start = end + 1;
    }
}

/* Anybody's trace may name any file, and an exported page carries the lines. */
static bool is_named_as_code(const char *path)
{
    static const char *const SUFFIXES[] = {".c",   ".h",   ".cc", ".hh",  ".cpp", ".hpp",
                                           ".cxx", ".hxx", ".C",  ".inc", ".rs"};
    for (size_t i = 0; i < COUNT_OF(SUFFIXES); i++)
        if (string_ends_with(path, SUFFIXES[i]))
            return true;
    return false;
}

static const SourceFile *find_file(Sources *sources, const char *path)
{
    for (size_t i = 0; i < sources->count; i++)
        if (string_equals(sources->items[i].path, path))
            return &sources->items[i];
    SourceFile file = {.path = must_copy_string(path)};
    if (is_named_as_code(path) && source_read(path, &file.content))
        split_lines(&file);
    ARRAY_PUSH(*sources, file);
    return &sources->items[sources->count - 1];
}

unsigned sources_line_count(Sources *sources, const char *path)
{
    return path ? (unsigned)find_file(sources, path)->line_starts.count : 0;
}

const char *sources_line(Sources *sources, const char *path, unsigned number)
{
    if (number == 0 || number > sources_line_count(sources, path))
        return NULL;
    const SourceFile *file = find_file(sources, path);
    return file->content.bytes + file->line_starts.items[number - 1];
}

void sources_free(Sources *sources)
{
    for (size_t i = 0; i < sources->count; i++) {
        free(sources->items[i].path);
        text_free(&sources->items[i].content);
        ARRAY_FREE(sources->items[i].line_starts);
    }
    ARRAY_FREE(*sources);
}
