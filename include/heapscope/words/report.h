/* What the looking commands print. Each adds whole lines of markup. */
#ifndef HEAPSCOPE_WORDS_REPORT_H
#define HEAPSCOPE_WORDS_REPORT_H

#include "heapscope/scene/naming.h"
#include "heapscope/words/markup.h"

/* Long listings stop after `most` blocks, and say so. */
void report_blocks(Text *text, const Scene *scene, uint64_t most);
void report_lists(Text *text, const Scene *scene, uint64_t most);
void report_leaks(Text *text, const Scene *scene, uint64_t most);

void report_stats(Text *text, const Scenes *scenes);
void report_settings(Text *text, const Settings *settings);

/* One block: a sentence or two, or every part of it. */
void report_block_briefly(Text *text, const Scene *scene, OwnedBlock owned);
void report_block(Text *text, const Scene *scene, OwnedBlock owned);

/* The heap word by word, from `start` up to `end`, in at most `most` lines. */
void report_bytes(Text *text, const Scene *scene, Address start, Address end, uint64_t most);

/* A sentence for each problem that the checker has found. */
void report_damage(Text *text, const Scene *scene);

/* "31.6%", "12.5 KiB", "4.5M" */
Label statistic_brief(const Statistic *statistic, const Stats *stats);

/* For listings: the columns that an address takes, and the line that says how many of `count` were
 * not among the first `most`. */
int report_address_width(const Scene *scene);
void report_left_out(Text *text, uint64_t count, uint64_t most);

#endif
