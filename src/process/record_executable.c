#include "record_executable.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <link.h>
#include <sys/xattr.h>
#endif

enum { MOST_INTERPRETERS = 4 }; /* a script's interpreter may be a script */

typedef struct {
    bool is_script, is_elf, is_binary;
    unsigned bits, machine;     /* of an ELF file */
    bool is_program;            /* and not an object file; known only if `bits` are our own */
    char interpreter[PATH_MAX]; /* after #!, or the dynamic linker; "" for none */
} Executable;

bool executable_find(Text *path, const char *name)
{
    if (strchr(name, '/')) {
        text_add(path, name);
        return true;
    }
    const char *folder = getenv("PATH");
    int failure = ENOENT;
    for (folder = folder ? folder : "/usr/bin:/bin"; *name; folder++) {
        const int length = (int)strcspn(folder, ":");
        struct stat status;
        text_addf(path, "%.*s/%s", length ? length : 1, length ? folder : ".", name);
        if (stat(text_string(path), &status) == 0 && S_ISREG(status.st_mode)) {
            if (access(text_string(path), X_OK) == 0)
                return true;
            failure = EACCES;
        }
        text_clear(path);
        folder += length;
        if (!*folder)
            break;
    }
    errno = failure;
    return false;
}

#ifdef __linux__
static bool read_at(FILE *file, uint64_t offset, void *bytes, size_t size)
{
    return offset <= LONG_MAX && fseek(file, (long)offset, SEEK_SET) == 0 &&
           fread(bytes, size, 1, file) == 1;
}

static void read_elf(FILE *file, Executable *executable)
{
    ElfW(Ehdr) header;
    ElfW(Phdr) segment;
    if (!read_at(file, 0, &header, sizeof header) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return;
    executable->is_elf = true;
    executable->bits = header.e_ident[EI_CLASS] == ELFCLASS32 ? 32 : 64;
    executable->machine = header.e_machine;
    if (executable->bits != sizeof(void *) * CHAR_BIT)
        return;
    executable->is_program = header.e_type == ET_EXEC || header.e_type == ET_DYN;
    for (size_t i = 0; i < header.e_phnum; i++)
        if (read_at(file, header.e_phoff + i * sizeof segment, &segment, sizeof segment) &&
            segment.p_type == PT_INTERP && segment.p_filesz < sizeof executable->interpreter)
            read_at(file, segment.p_offset, executable->interpreter, segment.p_filesz);
}

static bool has_capabilities(const char *path)
{
    return getuid() != 0 && getxattr(path, "security.capability", NULL, 0) > 0;
}
#else
#define read_elf(file, executable) ((void)0)
#define has_capabilities(path) false
#endif

/* All zero for what cannot be read. */
static Executable inspect(const char *path)
{
    Executable executable = {0};
    struct stat status;
    FILE *const file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "r") : NULL;
    if (!file)
        return executable;
    char start[256] = "";
    const size_t count = fread(start, 1, sizeof start - 1, file);
    executable.is_script = string_starts_with(start, "#!");
    executable.is_binary = strlen(start) < count && !strchr(start, '\n');
    if (executable.is_script) {
        const char *const name = start + 2 + strspn(start + 2, " \t");
        memcpy(executable.interpreter, name, strcspn(name, " \t\n"));
    }
    read_elf(file, &executable);
    fclose(file);
    return executable;
}

bool executable_is_text(const char *path)
{
    const Executable executable = inspect(path);
    return !executable.is_binary && !executable.is_elf;
}

static bool add_mismatch(Text *text, const Executable *executable, const char *library)
{
    const Executable own = inspect(library);
    if (!executable->is_elf || !own.is_elf)
        return false;
    if (executable->bits != own.bits)
        text_addf(text, "is a %u-bit program, and heapscope records %u-bit ones", executable->bits,
                  own.bits);
    else if (executable->machine != own.machine)
        text_add(text, "is built for another processor");
    return executable->bits != own.bits || executable->machine != own.machine;
}

void executable_add_why_not_run(Text *text, const char *path, const char *library, int exec_errno)
{
    const Executable executable = inspect(path);
    const char *const interpreter = executable.interpreter;
    struct stat status;
    Text mismatch = {0};
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        text_add(text, "it is a folder");
    else if (exec_errno == EACCES && access(path, F_OK) == 0 && access(path, X_OK) != 0)
        text_add(text,
                 "Permission denied: it is not marked executable, or not on this file system");
    else if (add_mismatch(&mismatch, &executable, library))
        text_addf(text, "it %s", text_string(&mismatch));
    else if (string_ends_with(interpreter, "\r"))
        text_add(text, "its #! line ends in a carriage return, as lines do on Windows");
    else if (*interpreter && access(interpreter, X_OK) != 0)
        text_addf(text, "its %s %s %s", executable.is_script ? "interpreter" : "dynamic linker",
                  interpreter, access(interpreter, F_OK) == 0 ? "is not executable" : "is missing");
    else if (exec_errno == ENOEXEC && executable.is_elf && !executable.is_program)
        text_add(text, "it is an object file, which has yet to be linked");
    else if (exec_errno == ENOEXEC)
        text_add(text, "it is damaged, or a program for another system");
    else
        text_add(text, strerror(exec_errno));
    text_free(&mismatch);
}

/* The dynamic linker preloads nothing into a program that gains rights by being run. */
static const char *privilege_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return NULL;
    if ((status.st_mode & S_ISUID) && status.st_uid != getuid())
        return "is set-uid";
    if ((status.st_mode & S_ISGID) && status.st_gid != getgid())
        return "is set-gid";
    return has_capabilities(path) ? "has file capabilities" : NULL;
}

static bool add_obstacle(Text *text, const Executable *executable, const char *path,
                         const char *library)
{
    const char *const privilege = privilege_of(path);
    if (add_mismatch(text, executable, library))
        return true;
    if (executable->is_elf && !*executable->interpreter)
        text_add(text, "is statically linked, so the recorder cannot be loaded into it");
    else if (privilege)
        text_addf(text, "%s, so the system keeps the recorder out; a plain copy of it will do",
                  privilege);
    return text->length > 0;
}

static void add_early_end(Text *text, const Executable *executable, int wait_status)
{
    if (WIFSIGNALED(wait_status))
        text_addf(text, "it was ended by signal %d (%s) while it was being loaded",
                  WTERMSIG(wait_status), strsignal(WTERMSIG(wait_status)));
    else if (executable->is_elf && WEXITSTATUS(wait_status) == 127)
        text_add(text, "it never started, because a shared library or a symbol that it needs is "
                       "missing. The dynamic linker's message says which");
    else if (executable->is_elf && WEXITSTATUS(wait_status) != 0)
        text_addf(text,
                  "it ended with status %d while its shared libraries were being loaded, before "
                  "main",
                  WEXITSTATUS(wait_status));
    else
#ifdef __APPLE__
        text_add(text, "macOS keeps the recorder out of its own programs, hardened ones and those "
                       "for another processor");
#else
        text_add(text, "the recorder was not loaded into it, and its file does not show why");
#endif
}

void executable_add_why_not_recorded(Text *text, const char *path, const char *library,
                                     int wait_status)
{
    Executable executable = inspect(path), script = {0};
    for (int i = 0; i < MOST_INTERPRETERS && executable.is_script; i++) {
        script = executable;
        executable = inspect(script.interpreter);
    }
    Text obstacle = {0};
    if (add_obstacle(&obstacle, &executable, script.is_script ? script.interpreter : path, library))
        text_addf(text, "%s%s %s", script.is_script ? "its interpreter " : "it", script.interpreter,
                  text_string(&obstacle));
    else
        add_early_end(text, &executable, wait_status);
    text_free(&obstacle);
}
