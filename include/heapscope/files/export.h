/* `export`, at the prompt and as a subcommand. The file's name says what it gets: a figure for
 * .svg, a course page for .html, and else a snapshot. */
#ifndef HEAPSCOPE_FILES_EXPORT_H
#define HEAPSCOPE_FILES_EXPORT_H

#include "heapscope/scene/naming.h"

typedef struct {
    const char *title, *rival_name; /* any strings */
    Address selected;               /* for a figure: in a block, or NO_BLOCK */
    const char *caption;            /* for a figure: markup, or NULL */
    bool with_history;              /* for a snapshot */
    const char *from, *to;          /* for a page: positions as they were typed, or NULL */
} ExportOptions;

/* Writes the file whole or not at all, and leaves the timeline where it is, even in the middle of a
 * request. `written` becomes words such as "a figure of both heaps". */
bool export_timeline(Timeline *timeline, const char *path, const ExportOptions *options,
                     Label *written, Error *error);

bool export_is_figure(const char *path);

#endif
