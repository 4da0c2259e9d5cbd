#ifndef HEAPSCOPE_FILES_EXPORT_H
#define HEAPSCOPE_FILES_EXPORT_H

#include <stdio.h>

#include "heapscope/scene/naming.h"

/* Writes a figure if `path` ends in .svg, and else a snapshot; whole or not at all. `title` is what
 * the figure calls the trace, and may be any string. */
bool export_heap(const Replay *replay, const char *path, const char *title, bool with_history,
                 Error *error);

bool export_is_figure(const char *path);

/* The map, the links and a legend, as a vector figure. The caller checks the stream for errors. */
void svg_write(FILE *stream, const Scene *scene, const char *title);

#endif
