/* Measures ./heapscope as a whole process, for docs/performance.md. A missed target is reported,
 * and is no failure: the figures belong to the machine as much as to the code. */
#include <stdlib.h>

#include "heapscope/base/must.h"
#include "heapscope/base/random.h"
#include "heapscope/design/presets.h"
#include "heapscope/trace/reader.h"
#include "process.h"

#define WORK "build/bench/"
#define MILLION WORK "million.trace"
#define RUN "exec ./heapscope run "
#define SCREEN "XDG_STATE_HOME=$PWD/" WORK " TERM=xterm-256color LC_ALL=C.UTF-8 exec ./heapscope "
#define STUDENT "--allocator tests/fixtures/allocators/segregated.c "

enum { NO_TARGET = 0, RUNS = 9, TRIES = 40, MILLION_REQUESTS = 1000000 };

static const char *self;

static void report(const char *what, double value, const char *unit, char relation, double target)
{
    const bool holds = relation == '<' ? value <= target : value >= target;
    printf("  %-52s %8.2f %-6s", what, value, unit);
    if (target != NO_TARGET)
        printf(" target %c %-5g %s", relation, target, holds ? "ok" : "MISSED");
    puts("");
    fflush(stdout);
}

static void generate(const char *path, const char *arguments)
{
    measure(1, "./heapscope gen %s -o %s", arguments, path);
}

static const char *corpus(void)
{
    const char *folder = getenv("HEAPSCOPE_CORPUS");
    if (!folder)
        puts("  (a course trace is left out: HEAPSCOPE_CORPUS is not set)");
    return folder;
}

static void bench_walk(void)
{
    const char *folder = corpus();
    if (!folder)
        return;
    const double indexed =
        measure(RUNS, RUN "--preset csapp '%s/cmu2015/needle.rep'", folder).seconds;
    const double walked =
        measure(1, RUN "--preset csapp --walk '%s/cmu2015/needle.rep'", folder).seconds;
    report(label_format("csapp, needle.rep: %.3f s, walk %.1f s", indexed, walked).text,
           walked / indexed, "x", '>', 50);
}

/* The same requests, read the same way, but met by the system's own allocator. */
static int replay_with_system_malloc(const char *path)
{
    Trace trace = {0};
    Words warnings = {0};
    Error error;
    Input *input = input_open(path, &error);
    if (!input || !trace_read(&trace, input, &warnings, NULL, &error))
        return EXIT_FAILURE;
    void **pointers = must_alloc(names_count(&trace.names), sizeof *pointers);
    for (size_t i = 0; i < trace.requests.count; i++) {
        const Request request = trace.requests.items[i];
        void **pointer = &pointers[request.name];
        if (request.kind == REQUEST_FREE)
            free(*pointer);
        *pointer = request.kind == REQUEST_FREE     ? NULL
                   : request.kind == REQUEST_MALLOC ? malloc(request.size)
                                                    : realloc(*pointer, request.size);
    }
    free(pointers);
    return EXIT_SUCCESS;
}

static void throughput(const char *options)
{
    report(options, 1 / measure(RUNS, RUN "%s " MILLION, options).seconds, "M/s", '>', 3);
}

static void bench_million(void)
{
    static const char *const lists[] = {"implicit", "explicit", "segregated", "buddy"};
    report("the floor: the system's malloc",
           1 / measure(RUNS, "exec %s --system-malloc " MILLION, self).seconds, "M/s", '>',
           NO_TARGET);
    for (const Preset *preset = PRESETS; preset->name; preset++)
        if (preset_settings(preset).metadata == METADATA_INSIDE) /* a heap on paper is too small */
            throughput(label_format("--preset %s", preset->name).text);
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (const char *const *fit = setting_find("fit", NULL)->choices; *fit; fit++)
            throughput(label_format("--list %s --fit %s", lists[list], *fit).text);
}

static void bench_short(void)
{
    static const char *const designs[] = {"--preset default", "--preset csapp", "--preset ece650",
                                          "--list segregated", "--fit best"};
    generate(WORK "short.trace", "random --count 1000000 --live 10");
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        const double indexed = measure(RUNS, RUN "%s " WORK "short.trace", designs[i]).seconds;
        report(designs[i],
               indexed / measure(RUNS, RUN "--walk %s " WORK "short.trace", designs[i]).seconds,
               "x walk", '<', 2);
    }
}

static void bench_scale(void)
{
    static const char *const presets[] = {"default", "csapp"};
    generate(WORK "ten-million.trace", "random --count 10000000 --live 1000000");
    for (size_t i = 0; i < COUNT_OF(presets); i++) {
        const Cost small = measure(RUNS, RUN "--preset %s " MILLION, presets[i]);
        const Cost large = measure(3, RUN "--preset %s " WORK "ten-million.trace", presets[i]);
        report(label_format("%s, time: %.2f s to %.2f s", presets[i], small.seconds, large.seconds)
                   .text,
               large.seconds / small.seconds, "x", '<', 15);
        report(label_format("%s, memory: %.0f MB to %.0f MB", presets[i], small.megabytes,
                            large.megabytes)
                   .text,
               large.megabytes / small.megabytes, "x", '<', 11);
    }
}

/* Times from Enter until the screen has been redrawn. */
static double command_time(Screen screen, const char *command, double silence)
{
    screen_send(screen, command, 0.03);
    return 1000 * screen_send(screen, "\r", silence);
}

static void report_times(const char *what, double *times, int count, double target)
{
    const double median = median_of(times, count);
    report(label_format("%s: median %.1f ms, slowest of %d", what, median, count).text,
           times[count - 1], "ms", '<', target);
}

static void time_moves(Screen screen, double target_for_goto)
{
    double jumps[TRIES], steps[TRIES], backs[TRIES];
    Random random = {1};
    for (int i = 0; i < TRIES; i++) {
        jumps[i] = command_time(
            screen, label_format("goto %d", (int)random_between(&random, 2, MILLION_REQUESTS)).text,
            0.3);
        backs[i] = command_time(screen, "back", 0.03);
        steps[i] = command_time(screen, "step", 0.03);
    }
    report_times("step", steps, TRIES, 16);
    report_times("back", backs, TRIES, 16);
    report_times("goto", jumps, TRIES, NO_TARGET);
    report("goto, the median", median_of(jumps, TRIES), "ms", '<', target_for_goto);
}

static void bench_ui(void)
{
    static const char *const changes[] = {"set fit best", "set fit next", "preset csapp",
                                          "preset mit6172", "preset default"};
    double settings[COUNT_OF(changes)];
    const Screen screen = screen_start(SCREEN MILLION);
    screen_send(screen, "", 2); /* it runs the trace once while it is idle */
    time_moves(screen, 50);
    command_time(screen, "goto end", 0.1);
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        settings[i] = command_time(screen, changes[i], 0.5);
    report_times("set, at the end", settings, (int)COUNT_OF(changes), 500);
    report("memory", screen_quit(screen), "MB", '<', 256);
}

static void time_damaged_heap(void)
{
    double steps[TRIES], backs[TRIES];
    const Screen screen = screen_start(SCREEN MILLION);
    screen_send(screen, "", 2);
    command_time(screen, "goto 900000; zy = malloc(3000); write zy 3008 8", 1);
    for (int i = 0; i < TRIES; i++)
        steps[i] = command_time(screen, "step", 0.1);
    for (int i = 0; i < TRIES; i++)
        backs[i] = command_time(screen, "back", 0.1);
    report_times("a footer overwritten: step", steps, TRIES, NO_TARGET);
    report_times("a footer overwritten: back", backs, TRIES, NO_TARGET);
    screen_quit(screen);
}

static void bench_writes(void)
{
    static const char *const designs[] = {"--list explicit", "--list implicit"};
    measure(1,
            "{ echo a zy 24; echo write zy 0 25; cat " MILLION "; } | tee " WORK "padding.trace");
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        const double plain = measure(RUNS, RUN "%s " MILLION, designs[i]).seconds;
        const double written = measure(RUNS, RUN "%s " WORK "padding.trace", designs[i]).seconds;
        report(label_format("a write into padding, %s", designs[i]).text, written / plain, "x", '<',
               2);
    }
    time_damaged_heap();
}

static void bench_allocator(void)
{
    const double start = measure(RUNS, RUN STUDENT "fits").seconds;
    const Cost run = measure(RUNS, RUN STUDENT MILLION);
    report(label_format("run: %.2f s, less %.2f s to compile and infer", run.seconds, start).text,
           1 / (run.seconds - start), "M/s", '>', 0.5);
    report("its memory", run.megabytes, "MB", '<', 512);
    const Screen screen = screen_start(SCREEN STUDENT MILLION);
    report("the first picture", screen_await(screen, "heap>"), "s", '<', 2);
    screen_send(screen, "", 5);
    time_moves(screen, NO_TARGET);
    report("memory", screen_quit(screen), "MB", '<', 512);
}

/* No block is freed before the 4,000th request, so the bug strikes late. */
static void bench_shrink(void)
{
    measure(1, "awk 'BEGIN { for (i = 0; i < 5000; i++) if (i < 4000 || i %% 2) "
               "print \"a\", i, 1 + i * 7919 %% 512; else print \"f\", 3999 - (i - 4000) / 2 }' "
               "| tee " WORK "late.trace");
    const Cost cost = measure(
        3, "exec ./heapscope shrink --allocator examples/mm.c --cflags -DBUG " WORK "late.trace");
    report("examples/mm.c with its bug", cost.seconds, "s", '<', 10);
}

static void bench_memory(void)
{
    const char *folder = corpus();
    if (folder)
        report("syn-largemem-short.rep, under ulimit -v 1000000",
               measure(1, "ulimit -v 1000000; " RUN "'%s/cmu2017/syn-largemem-short.rep'", folder)
                   .megabytes,
               "MB", '<', 20);
    measure(1, "awk 'BEGIN { for (i = 0; i < 1000000; i++) print \"a\", i, 1 + i * 7919 %% 512 }' "
               "| tee " WORK "blocks.trace");
    const Cost replay = measure(3, RUN WORK "blocks.trace");
    const Cost export =
        measure(3, "exec ./heapscope export -o " WORK "blocks.json " WORK "blocks.trace");
    report("export of a million blocks, replay included", export.seconds, "s", '<', 2);
    report("the same, on top of the memory of run", export.megabytes - replay.megabytes, "MB", '<',
           100);
    remove(WORK "blocks.json");
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name, *title;
        void (*run)(void);
    } sections[] = {
        {"million", "a million random requests, 100,000 blocks live", bench_million},
        {"short", "a million random requests, 10 blocks live", bench_short},
        {"scale", "ten times the requests and the live blocks", bench_scale},
        {"ui", "the million on a 160x50 screen", bench_ui},
        {"writes", "the million after a stray write", bench_writes},
        {"allocator", "the million on a student's segregated allocator", bench_allocator},
        {"shrink", "a failing trace of 5,000 requests", bench_shrink},
        {"memory", "huge blocks, and many", bench_memory},
        {"walk", "the index against walking the lists", bench_walk},
    };
    self = argv[0];
    if (argc == 3 && string_equals(argv[1], "--system-malloc"))
        return replay_with_system_malloc(argv[2]);
    generate(MILLION, "random --count 1000000 --live 100000");
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (argc > 1 && !string_equals(argv[1], sections[i].name))
            continue;
        printf("%s: %s\n", sections[i].name, sections[i].title);
        fflush(stdout);
        sections[i].run();
    }
    return EXIT_SUCCESS;
}
