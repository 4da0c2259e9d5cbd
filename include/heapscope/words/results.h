/* The results of whole runs, as tables. */
#ifndef HEAPSCOPE_WORDS_RESULTS_H
#define HEAPSCOPE_WORDS_RESULTS_H

#include "heapscope/timeline/results.h"
#include "heapscope/words/markup.h"

/* A row for each trace. */
void results_add_summary(Text *text, const Results *results);

/* A table of designs for each trace, and one of the means. */
void results_add_comparison(Text *text, const Results *results, Display display);

#endif
