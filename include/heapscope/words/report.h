/* What the looking commands print. Each adds whole lines of markup. */
#ifndef HEAPSCOPE_WORDS_REPORT_H
#define HEAPSCOPE_WORDS_REPORT_H

#include "heapscope/cells/dashboard.h"

/* Long listings stop after `most` blocks, and say so. */
void report_blocks(Text *text, const Scene *scene, uint64_t most);
void report_lists(Text *text, const Scene *scene, uint64_t most);
void report_leaks(Text *text, const Scene *scene, uint64_t most);

void report_stats(Text *text, const Scenes *scenes);
void report_settings(Text *text, const Settings *settings);

/* The drawn views, at a given width. */
MapPlan report_plan_map(const Scenes *scenes, MapView *view, int width);
void report_map(Text *text, const Scenes *scenes, MapView *view, const char *rival_name, int width);
void report_chart(Text *text, const Scene *scene, int width, int height);

/* One block: a sentence or two, or every part of it. */
void report_block_briefly(Text *text, const Scene *scene, OwnedBlock owned);
void report_block(Text *text, const Scene *scene, OwnedBlock owned);

/* The heap word by word, from `start` up to `end`, in at most `most` lines. */
void report_bytes(Text *text, const Scene *scene, Address start, Address end, uint64_t most);

/* A sentence for each problem that the checker has found. */
void report_problems(Text *text, const Scene *scene, const Problems *problems);

/* "31.6%", "12.5 KiB", "4.5M" */
Label statistic_brief(const Statistic *statistic, const Stats *stats);

#endif
