/* The results of whole runs, for other programs to read. */
#ifndef HEAPSCOPE_FILES_RESULTS_H
#define HEAPSCOPE_FILES_RESULTS_H

#include "heapscope/timeline/results.h"

void results_write_json(FILE *stream, const Results *results);
void results_write_csv(FILE *stream, const Results *results);

#endif
