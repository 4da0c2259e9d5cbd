/* Running ./heapscope and measuring it from outside. */
#ifndef HEAPSCOPE_BENCH_PROCESS_H
#define HEAPSCOPE_BENCH_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

#include "heapscope/base/compiler.h"

typedef struct {
    double seconds, megabytes; /* wall time, and peak resident memory */
} Cost;

/* Runs a shell command `runs` times, without its output. Returns the median time, and the most
 * memory. Exits if the command fails. */
Cost measure(int runs, const char *format, ...) PRINTF_LIKE(2, 3);

/* A command on a pseudo-terminal of 160x50. */
typedef struct {
    pid_t pid;
    int terminal;
} Screen;

Screen screen_start(const char *command);

/* Sends keys, and returns the seconds until the last byte of the answer. The answer is taken to be
 * over after `silence` seconds without output. */
double screen_send(Screen screen, const char *keys, double silence);

/* Returns the seconds until `text` has been written to the screen. */
double screen_await(Screen screen, const char *text);

/* Returns the peak resident memory in megabytes. */
double screen_quit(Screen screen);

/* Sorts the values. */
double median_of(double *values, int count);

#endif
