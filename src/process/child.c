#include "heapscope/process/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "heapscope/base/must.h"

extern char **environ;

enum { POLL_MS = 50, MOST_OUTPUT = 64 << 20, FIRST_SPARE_DESCRIPTOR = 10 };

/* Held from making a descriptor to marking it close-on-exec. A child that another thread started
 * in between would keep it open, and its other end would wait for ever. */
static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;

static bool make_socket_pair(int ends[2])
{
    int made[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, made) != 0)
        return false;
    for (int i = 0; i < 2; i++) {
        ends[i] = fcntl(made[i], F_DUPFD_CLOEXEC, FIRST_SPARE_DESCRIPTOR);
        close(made[i]);
    }
    if (ends[0] >= 0 && ends[1] < 0)
        close(ends[0]);
    return ends[0] >= 0 && ends[1] >= 0;
}

typedef struct {
    char *const *arguments, *const *environment;
    unsigned wired; /* a bit for each of its descriptors that is the socket */
    pid_t group;    /* 0 for a new one */
} Launch;

static int spawn_on(const Launch *launch, int socket, pid_t *id)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int descriptor = 0; descriptor <= CHILD_CHANNEL; descriptor++) {
        if (launch->wired >> descriptor & 1)
            posix_spawn_file_actions_adddup2(&actions, socket, descriptor);
        else if (descriptor != CHILD_CHANNEL)
            posix_spawn_file_actions_addopen(&actions, descriptor, "/dev/null", O_RDWR, 0);
    }
    posix_spawnattr_t attributes;
    sigset_t signals;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);
    posix_spawnattr_setpgroup(&attributes, launch->group);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGPIPE); /* heapscope ignores these, which would outlast the exec */
    sigaddset(&signals, SIGXFSZ);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    const int failure = posix_spawnp(id, launch->arguments[0], &actions, &attributes,
                                     launch->arguments, launch->environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static bool spawn(const Launch *launch, pid_t *id, int *socket, Error *error)
{
    int ends[2] = {-1, -1};
    struct sigaction action;
    pthread_mutex_lock(&starting);
    if (sigaction(SIGCHLD, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
        signal(SIGCHLD, SIG_DFL); /* or exit statuses would be thrown away */
    const bool paired = make_socket_pair(ends);
    const int failure = paired ? spawn_on(launch, ends[1], id) : errno;
    pthread_mutex_unlock(&starting);
    if (paired)
        close(ends[1]);
    *socket = ends[0];
    if (paired && !failure)
        return true;
    if (paired)
        close(ends[0]);
    *id = 0;
    error_format(error, "cannot run %s: %s", launch->arguments[0],
                 failure == ENOENT ? "it is not installed" : strerror(failure));
    errno = failure;
    return false;
}

static int wait_for(pid_t id)
{
    int status = 0;
    while (waitpid(id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

bool watcher_start(Watcher *watcher, const char *script, const char *argument, Error *error)
{
    Text whole = {0};
    text_addf(&whole, "trap '' HUP INT QUIT TERM; read -r line; %s", script);
    char *const arguments[] = {"/bin/sh", "-c", whole.bytes, "heapscope", (char *)argument, NULL};
    const Launch launch = {arguments, environ, 1U << STDIN_FILENO, 0};
    const bool started = spawn(&launch, &watcher->id, &watcher->pipe, error);
    text_free(&whole);
    return started;
}

void watcher_finish(Watcher *watcher)
{
    if (!watcher->id)
        return;
    shutdown(watcher->pipe, SHUT_WR); /* which a copy held by a forked process cannot delay */
    close(watcher->pipe);
    wait_for(watcher->id);
    *watcher = (Watcher){0};
}

/* The caller frees the list, which borrows its strings. */
static char **environment_with(char *temp_setting)
{
    size_t count = 0, kept = 0;
    while (environ[count])
        count++;
    char **list = must_alloc(count + 2, sizeof *list);
    for (size_t i = 0; i < count; i++)
        if (!temp_setting || !string_starts_with(environ[i], "TMPDIR="))
            list[kept++] = environ[i];
    list[kept] = temp_setting;
    return list;
}

bool child_start(Child *child, const Words *command, ChildWiring wiring, const char *temp_path,
                 Error *error)
{
    static const unsigned WIRED[] = {
        [CHILD_OUTPUT] = 1U << STDOUT_FILENO,
        [CHILD_ALL_OUTPUT] = 1U << STDOUT_FILENO | 1U << STDERR_FILENO,
        [CHILD_ON_CHANNEL] = 1U << CHILD_CHANNEL,
    };
    *child = (Child){0};
    if (!watcher_start(&child->killer, "kill -s KILL 0", "", error))
        return false;
    Text temp_setting = {0};
    if (temp_path)
        text_addf(&temp_setting, "TMPDIR=%s", temp_path);
    char **environment = environment_with(temp_setting.bytes);
    char **arguments = must_alloc(command->count + 1, sizeof *arguments);
    memcpy(arguments, command->items, command->count * sizeof *arguments);
    const Launch launch = {arguments, environment, WIRED[wiring], child->killer.id};
    const bool started = spawn(&launch, &child->id, &child->socket, error);
    const int cause = errno;
    if (started)
        fcntl(child->socket, F_SETFL, O_NONBLOCK);
    else
        watcher_finish(&child->killer);
    free(arguments);
    free(environment);
    text_free(&temp_setting);
    errno = cause;
    return started;
}

int child_stop(Child *child)
{
    if (!child->id)
        return 0;
    kill(-child->killer.id, SIGKILL);
    kill(child->id, SIGKILL); /* in case it has left the group */
    const int status = wait_for(child->id);
    close(child->socket);
    watcher_finish(&child->killer);
    *child = (Child){0};
    return status;
}

/* Leaves the child to be collected. */
static bool has_ended(const Child *child)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)child->id, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
}

static bool read_to_end(const Child *child, Text *output, const Progress *progress)
{
    char buffer[16 << 10];
    while (progress_report(progress, NULL, 0, 0)) {
        /* Asked first, so that nothing is missed. What it started may keep the socket open. */
        const bool ended = has_ended(child);
        const ssize_t count = read(child->socket, buffer, sizeof buffer);
        if (count > 0 && output->length < MOST_OUTPUT)
            text_add_bytes(output, buffer, (size_t)count);
        if (count > 0)
            continue;
        if (ended)
            return true;
        struct pollfd ready = {.fd = child->socket, .events = POLLIN};
        poll(&ready, count < 0, count < 0 ? POLL_MS : 1);
    }
    return false;
}

bool child_finish(Child *child, Text *output, const Progress *progress, Error *error)
{
    const bool finished = read_to_end(child, output, progress);
    const int status = child_stop(child);
    return (finished && status == 0) || FAIL(error, "%s", finished ? "" : "interrupted");
}

bool child_run(const Words *command, ChildWiring wiring, const char *temp_path, Text *output,
               const Progress *progress, Error *error)
{
    Child child;
    return child_start(&child, command, wiring, temp_path, error) &&
           child_finish(&child, output, progress, error);
}

bool program_exists(const char *name)
{
    bool found = false;
    for (const char *folder = getenv("PATH"); folder && *folder && !found;) {
        const size_t length = strcspn(folder, ":");
        Text path = {0};
        text_addf(&path, "%.*s%s%s", (int)length, folder, length ? "/" : "", name);
        found = access(text_string(&path), X_OK) == 0;
        text_free(&path);
        folder += length + (folder[length] == ':');
    }
    return found;
}
