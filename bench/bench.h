/* What the sections of the benchmark share. */
#ifndef HEAPSCOPE_BENCH_BENCH_H
#define HEAPSCOPE_BENCH_BENCH_H

#include "process.h"

#define WORK "build/bench/"
#define MILLION WORK "million.trace"

/* `relation` is '<' or '>'. */
void report(const char *what, double value, const char *unit, char relation, double target);
void report_times(const char *what, double *times, int count, double target);

/* In milliseconds. */
double command_time(Screen screen, const char *command, double silence);

void bench_allocator(void);

#endif
