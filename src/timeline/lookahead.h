#ifndef HEAPSCOPE_TIMELINE_LOOKAHEAD_H
#define HEAPSCOPE_TIMELINE_LOOKAHEAD_H

#include "heapscope/timeline/machine.h"

enum { LOOKAHEAD = 16 };

/* Starts fetching into the cache what the LOOKAHEAD requests after `next` will need. Changes
 * nothing. */
void look_ahead(const Machine *machine, const Request *next);

#endif
