/* A student's allocator: compiling it, running it with every check on, and shrinking a trace. */
#include "bench.h"

#define SEGREGATED " --allocator tests/fixtures/allocators/segregated.c --cflags -DFINE_CLASSES "
#define ON_SCREEN "XDG_STATE_HOME=$PWD/" WORK " TERM=xterm-256color LC_ALL=C.UTF-8 exec ./heapscope"

enum { RUNS = 3, TRIES = 40 };

static void bench_screen(void)
{
    double steps[TRIES], backs[TRIES];
    const Screen small = screen_start(ON_SCREEN SEGREGATED "reallocs");
    report("the first picture", screen_send(small, "", 2), "s", '<', 2);
    screen_quit(small);

    const Screen screen = screen_start(ON_SCREEN SEGREGATED MILLION);
    screen_send(screen, "", 5);
    command_time(screen, "goto 900000", 5);
    for (int i = 0; i < TRIES; i++)
        steps[i] = command_time(screen, "step", 0.03);
    for (int i = 0; i < TRIES; i++)
        backs[i] = command_time(screen, "back", 0.03);
    report_times("step", steps, TRIES, 16);
    report_times("back", backs, TRIES, 16);
    report("memory of the screen, on the million", screen_quit(screen), "MB", '<', 512);
}

void bench_allocator(void)
{
    const Cost start = measure(RUNS, "exec ./heapscope run" SEGREGATED "fits");
    const Cost whole = measure(RUNS, "exec ./heapscope run" SEGREGATED MILLION);
    report("the million, less the compiling", 1 / (whole.seconds - start.seconds), "M/s", '>', 0.5);
    report("its memory", whole.megabytes, "MB", '<', 512);
    bench_screen();

    /* No block is freed before the 4,000th request, so the bug strikes late. */
    measure(1, "awk 'BEGIN { for (i = 0; i < 5000; i++) if (i < 4000 || i %% 2) print \"a\", i, 1 + i * 7919 %% 512; "
               "else print \"f\", 3999 - (i - 4000) / 2 }' | tee " WORK "late.trace");
    report("shrink of 5,000 requests", measure(RUNS, "exec ./heapscope shrink --allocator examples/mm.c --cflags -DBUG " WORK "late.trace").seconds, "s", '<', 10);
}
