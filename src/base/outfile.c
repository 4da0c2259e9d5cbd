#include "heapscope/base/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/base/text.h"

enum { NAMES_TRIED = 100, LINKS_FOLLOWED = 64 };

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
    const char *cause = errno == ENOENT  ? "its folder does not exist"
                        : errno == EBADF ? "it is not open for writing"
                                         : strerror(errno ? errno : EIO);
    error_format(error, "cannot write %s: %s",
                 file->stream == stdout ? "standard output" : file->name, cause);
    outfile_abandon(file);
    return false;
}

/* Takes over `descriptor`, which may be the -1 of a failure. */
static FILE *stream_of(int descriptor)
{
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

static bool is_one_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* N for /dev/fd/N, under any name of that folder, and for the shell's /proc/$$/fd/N. Or else -1. */
static int descriptor_named(const char *path)
{
    const char *name = path + folder_length(path);
    if (!*name || name[strspn(name, "0123456789")] || strlen(name) > 9)
        return -1;
    Text folder = {0}, ours = {0};
    text_addf(&folder, "%.*s.", folder_length(path), path);
    text_addf(&ours, "/dev/fd/%s", name);
    const bool is_descriptor = same_file(folder.bytes, "/dev/fd") ||
                               (string_starts_with(path, "/proc/") && same_file(path, ours.bytes));
    text_free(&folder);
    text_free(&ours);
    return is_descriptor ? (int)strtol(name, NULL, 10) : -1;
}

/* Not realpath, which fails on a link to a file that is yet to be made, and goes through a
 * descriptor to the file behind it. */
static char *follow_links(const char *path)
{
    char *at = must_copy_string(path);
    for (int count = 0; count < LINKS_FOLLOWED && descriptor_named(at) < 0; count++) {
        char link[PATH_MAX];
        const ssize_t length = readlink(at, link, sizeof link);
        if (length <= 0)
            break;
        Text next = {0};
        text_addf(&next, "%.*s%.*s", link[0] == '/' ? 0 : folder_length(at), at, (int)length, link);
        free(at);
        at = next.bytes;
    }
    return at;
}

/* The shell has chosen where in the file to write, and whether to append. One that closes on exec
 * did not come from the shell: it is heapscope's own. */
static FILE *open_descriptor(int descriptor)
{
    if (fcntl(descriptor, F_GETFD) != 0 || (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        errno = EBADF;
        return NULL;
    }
    return descriptor == STDOUT_FILENO ? stdout : stream_of(fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
}

/* Not mkstemp: a file made by open() gets the permissions that the user's umask asks for. */
static FILE *create_temporary(Outfile *file, mode_t mode)
{
    for (int attempt = 0; attempt < NAMES_TRIED; attempt++) {
        Text path = {0};
        text_addf(&path, "%.*s.heapscope-%ld-%d", folder_length(file->target), file->target,
                  (long)getpid(), attempt);
        const int descriptor = open(path.bytes, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0) {
            file->temporary = path.bytes;
            guard_against_signals(file->temporary);
            return stream_of(descriptor);
        }
        const int cause = errno;
        text_free(&path);
        errno = cause;
        if (cause != EEXIST)
            break;
    }
    return NULL;
}

static void drop_temporary_name(Outfile *file)
{
    if (file->temporary)
        unlink(file->temporary);
    unfinished = NULL;
    free(file->temporary);
    file->temporary = NULL;
}

static bool has_access_list(int descriptor)
{
#ifdef __linux__
    return fgetxattr(descriptor, "system.posix_acl_access", NULL, 0) > 0;
#else
    (void)descriptor;
    return false;
#endif
}

/* Gives the temporary file the old one's owner, group and mode. False if they would still differ in
 * more than content. */
static bool make_alike(const Outfile *file, const struct stat *old)
{
    const int descriptor = fileno(file->stream);
    return old->st_nlink == 1 && !has_access_list(fileno(file->old)) &&
           !has_access_list(descriptor) && fchown(descriptor, old->st_uid, old->st_gid) == 0 &&
           fchmod(descriptor, old->st_mode & 0777) == 0;
}

static FILE *open_replacement(Outfile *file, const struct stat *old)
{
    file->old = stream_of(open(file->name, O_WRONLY | O_CLOEXEC));
    if (!file->old)
        return NULL;
    file->stream = create_temporary(file, 0600);
    if (file->stream && make_alike(file, old))
        return file->stream;
    drop_temporary_name(file);
    if (!file->stream) /* a file may be writable in a folder that is not */
        file->stream = tmpfile();
    if (file->stream)
        (void)fcntl(fileno(file->stream), F_SETFD, FD_CLOEXEC);
    return file->stream;
}

static FILE *open_path(Outfile *file)
{
    file->target = follow_links(file->name);
    if (descriptor_named(file->target) >= 0)
        return open_descriptor(descriptor_named(file->target));
    struct stat old, output;
    if (stat(file->name, &old) != 0)
        return errno == ENOENT ? create_temporary(file, 0666) : NULL;
    if (!S_ISREG(old.st_mode))
        return stream_of(open(file->name, O_WRONLY | O_CLOEXEC | O_NOCTTY));
    /* Replacing the file that the output goes to would lose that output. */
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &output) == 0 && is_one_file(&old, &output))
            return open_descriptor(descriptor);
    return open_replacement(file, &old);
}

bool outfile_open(Outfile *file, const char *path, Error *error)
{
    *file = (Outfile){.name = path};
    file->stream = string_equals(path, "-") ? stdout : open_path(file);
    return file->stream || give_up(file, error);
}

static bool copy_range(int from, int to, off_t start, off_t end)
{
    char buffer[1 << 16];
    while (start < end) {
        const size_t wanted = (size_t)min_u64((uint64_t)(end - start), sizeof buffer);
        const ssize_t got = pread(from, buffer, wanted, start);
        const ssize_t put = got > 0 ? pwrite(to, buffer, (size_t)got, start) : -1;
        if (put <= 0)
            return false;
        start += put;
    }
    return true;
}

/* What lies past the old end goes first, so that a full disk is met while the old content is whole.
 */
static bool copy_content(int from, int to)
{
    struct stat fresh, old;
    if (fstat(from, &fresh) != 0 || fstat(to, &old) != 0)
        return false;
    if (!copy_range(from, to, old.st_size, fresh.st_size) || fsync(to) != 0) {
        const int cause = errno;
        if (ftruncate(to, old.st_size) == 0)
            errno = cause;
        return false;
    }
    return copy_range(from, to, 0, fresh.st_size < old.st_size ? fresh.st_size : old.st_size) &&
           ftruncate(to, fresh.st_size) == 0 && fsync(to) == 0;
}

/* Ctrl-C has to wait, or it would leave half of each. */
static bool overwrite_old(const Outfile *file)
{
    sigset_t all, usual;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &usual);
    const bool copied = copy_content(fileno(file->stream), fileno(file->old));
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    return copied;
}

static bool put_in_place(Outfile *file)
{
    if (!file->temporary)
        return !file->old || overwrite_old(file);
    if (fsync(fileno(file->stream)) != 0)
        return false;
    if (rename(file->temporary, file->target) != 0) /* a container mounts single files */
        return errno == EBUSY && file->old && overwrite_old(file);
    unfinished = NULL;
    free(file->temporary);
    file->temporary = NULL;
    return true;
}

bool outfile_commit(Outfile *file, Error *error)
{
    if (fflush(file->stream) != 0 || ferror(file->stream) || !put_in_place(file))
        return give_up(file, error);
    outfile_abandon(file); /* only the handles are left to let go of */
    return true;
}

void outfile_abandon(Outfile *file)
{
    if (file->stream == stdout)
        clearerr(stdout); /* reported once is enough */
    else if (file->stream)
        fclose(file->stream);
    if (file->old)
        fclose(file->old);
    drop_temporary_name(file);
    free(file->target);
    *file = (Outfile){0};
}

bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && is_one_file(&first, &second);
}
