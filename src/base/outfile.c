#include "heapscope/base/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "heapscope/base/must.h"
#include "heapscope/base/text.h"

enum { NAMES_TRIED = 100 };

/* The temporary file to remove if a signal ends the process. Only one is ever open at a time. */
static const char *volatile unfinished;

static void remove_unfinished(int number)
{
    if (unfinished)
        unlink(unfinished);
    raise(number);
}

/* Signals that someone else handles end no process unawares, and are left alone. */
static void guard_against_signals(const char *temporary)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP};
    unfinished = temporary;
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction action;
        if (sigaction(fatal[i], NULL, &action) != 0 || action.sa_handler != SIG_DFL)
            continue;
        action.sa_handler = remove_unfinished;
        action.sa_flags = (int)SA_RESETHAND;
        sigaction(fatal[i], &action, NULL);
    }
}

static bool give_up(Outfile *file, Error *error)
{
    const char *cause =
        errno == ENOENT ? "its folder does not exist" : strerror(errno ? errno : EIO);
    error_format(error, "cannot write %s: %s",
                 file->stream == stdout ? "standard output" : file->name, cause);
    outfile_abandon(file);
    return false;
}

/* Not mkstemp: a file made by open() gets the permissions that the user's umask asks for. */
static int create_temporary(Outfile *file)
{
    const char *slash = strrchr(file->target, '/');
    const int folder_length = slash ? (int)(slash + 1 - file->target) : 0;
    for (int attempt = 0; attempt < NAMES_TRIED; attempt++) {
        Text path = {0};
        text_addf(&path, "%.*s.heapscope-%ld-%d", folder_length, file->target, (long)getpid(),
                  attempt);
        const int descriptor = open(path.bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            file->temporary = path.bytes;
            guard_against_signals(file->temporary);
            return descriptor;
        }
        const int cause = errno;
        text_free(&path);
        errno = cause;
        if (cause != EEXIST)
            break;
    }
    return -1;
}

/* `old` describes the file to be replaced, if there is one. */
static FILE *open_replacement(Outfile *file, const struct stat *old)
{
    if (old && access(file->name, W_OK) != 0)
        return NULL;
    file->target = realpath(file->name, NULL);
    if (!file->target)
        file->target = must_copy_string(file->name);
    const int descriptor = create_temporary(file);
    if (descriptor < 0)
        return NULL;
    if (old)
        (void)fchmod(descriptor, old->st_mode & 0777);
    FILE *stream = fdopen(descriptor, "w");
    if (!stream)
        close(descriptor);
    return stream;
}

bool outfile_open(Outfile *file, const char *path, Error *error)
{
    *file = (Outfile){.name = path};
    struct stat old;
    if (string_equals(path, "-"))
        file->stream = stdout;
    else if (stat(path, &old) != 0)
        file->stream = open_replacement(file, NULL);
    else
        file->stream = S_ISREG(old.st_mode) ? open_replacement(file, &old) : fopen(path, "w");
    return file->stream || give_up(file, error);
}

bool outfile_commit(Outfile *file, Error *error)
{
    if (fflush(file->stream) != 0 || ferror(file->stream))
        return give_up(file, error);
    if (file->temporary) {
        if (fsync(fileno(file->stream)) != 0 || rename(file->temporary, file->target) != 0)
            return give_up(file, error);
        unfinished = NULL;
        free(file->temporary);
        file->temporary = NULL;
    }
    outfile_abandon(file); /* only the handles are left to let go of */
    return true;
}

void outfile_abandon(Outfile *file)
{
    if (file->stream == stdout)
        clearerr(stdout); /* reported once is enough */
    else if (file->stream)
        fclose(file->stream);
    if (file->temporary)
        unlink(file->temporary);
    unfinished = NULL;
    free(file->temporary);
    free(file->target);
    *file = (Outfile){0};
}

bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
