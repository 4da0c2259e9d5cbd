/* The designs of a comparison: every combination of the values of some settings. */
#ifndef HEAPSCOPE_TIMELINE_SWEEP_H
#define HEAPSCOPE_TIMELINE_SWEEP_H

#include "heapscope/design/settings.h"

enum { MOST_DESIGNS = 10000 };

typedef struct {
    const Setting *setting; /* NULL to vary the preset */
    Words values;
} Axis;

/* A zeroed Sweep is empty. */
typedef struct {
    ARRAY(Axis) axes;
} Sweep;

/* Takes "fit=first,best", "split-below=40..100:5", "preset=csapp,buddy", or a bare name for all of
 * its choices. */
bool sweep_add(Sweep *sweep, const char *vary, Error *error);

/* An empty sweep becomes the grid of lists and fits. */
void sweep_fill_if_empty(Sweep *sweep);
void sweep_free(Sweep *sweep);

/* Designs are numbered from 0, with the last axis changing fastest. */
size_t sweep_size(const Sweep *sweep);
const char *sweep_value(const Sweep *sweep, size_t design, size_t axis);
const char *axis_name(const Axis *axis);

/* `base` with the design's values. A varied preset replaces `base`, and gets `changes` (valid
 * NAME=VALUE words) on top. */
Settings sweep_settings(const Sweep *sweep, size_t design, const Settings *base,
                        const char *changes);

#endif
