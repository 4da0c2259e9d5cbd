#include "process.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "heapscope/base/progress.h"
#include "heapscope/base/text.h"

enum { MOST_RUNS = 32, LONGEST_WAIT = 20000 /* milliseconds, for the first byte */ };

static _Noreturn void give_up(const char *what)
{
    fprintf(stderr, "bench: failed: %s\n", what);
    exit(EXIT_FAILURE);
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median_of(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, by_value);
    return values[count / 2];
}

static _Noreturn void become(const char *command)
{
    execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    _exit(127);
}

static double wait_for(pid_t pid, const char *command)
{
    int status;
    struct rusage usage;
    if (pid < 0 || wait4(pid, &status, 0, &usage) != pid || status != 0)
        give_up(command);
#ifdef __APPLE__
    return (double)usage.ru_maxrss / 1e6;
#else
    return (double)usage.ru_maxrss * 1024 / 1e6;
#endif
}

Cost measure(int runs, const char *format, ...)
{
    Text command = {0};
    va_list values;
    va_start(values, format);
    text_vaddf(&command, format, values);
    va_end(values);
    text_add(&command, " >/dev/null");

    double times[MOST_RUNS], most = 0;
    for (int run = 0; run < runs; run++) {
        const double start = clock_seconds();
        const pid_t pid = fork();
        if (pid == 0)
            become(text_string(&command));
        const double megabytes = wait_for(pid, text_string(&command));
        times[run] = clock_seconds() - start;
        most = megabytes > most ? megabytes : most;
    }
    text_free(&command);
    return (Cost){median_of(times, runs), most};
}

Screen screen_start(const char *command)
{
    Screen screen = {.terminal = posix_openpt(O_RDWR | O_NOCTTY)};
    if (screen.terminal < 0 || grantpt(screen.terminal) != 0 || unlockpt(screen.terminal) != 0)
        give_up("opening a pseudo-terminal");
    screen.pid = fork();
    if (screen.pid == 0) {
        setsid();
        const int own_end = open(ptsname(screen.terminal), O_RDWR);
        ioctl(own_end, TIOCSWINSZ, &(struct winsize){.ws_row = 50, .ws_col = 160});
        for (int stream = 0; stream < 3; stream++)
            dup2(own_end, stream);
        become(command);
    }
    return screen;
}

double screen_send(Screen screen, const char *keys, double silence)
{
    const double start = clock_seconds();
    if (write(screen.terminal, keys, strlen(keys)) < 0)
        give_up("sending keys");
    double last = 0;
    char bytes[65536];
    struct pollfd output = {.fd = screen.terminal, .events = POLLIN};
    while (poll(&output, 1, last > 0 ? (int)(silence * 1000) : LONGEST_WAIT) > 0 &&
           read(screen.terminal, bytes, sizeof bytes) > 0)
        last = clock_seconds();
    if (last == 0)
        give_up("the screen did not answer");
    return last - start;
}

double screen_await(Screen screen, const char *text)
{
    const double start = clock_seconds();
    struct pollfd output = {.fd = screen.terminal, .events = POLLIN};
    for (const char *wanted = text; *wanted;) {
        char byte;
        if (poll(&output, 1, LONGEST_WAIT) <= 0 || read(screen.terminal, &byte, 1) != 1)
            give_up("the screen did not answer");
        wanted = byte == *wanted ? wanted + 1 : text;
    }
    return clock_seconds() - start;
}

double screen_quit(Screen screen)
{
    screen_send(screen, "quit\r", 0.5);
    const double megabytes = wait_for(screen.pid, "the screen");
    close(screen.terminal);
    return megabytes;
}
