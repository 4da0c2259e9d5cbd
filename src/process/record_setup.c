#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "heapscope/base/must.h"
#include "heapscope/process/record.h"
#include "record_executable.h"

#ifdef __APPLE__
#include <mach-o/dyld.h>
#define LIBRARY_SUFFIX ".dylib"
#define PRELOAD_VARIABLE "DYLD_INSERT_LIBRARIES"
#else
#define LIBRARY_SUFFIX ".so"
#define PRELOAD_VARIABLE "LD_PRELOAD"
#endif

#define RING_FILE "ring"

static char *own_path(const char *heapscope)
{
#ifdef __APPLE__
    char name[PATH_MAX];
    char *path =
        _NSGetExecutablePath(name, &(uint32_t){sizeof name}) == 0 ? realpath(name, NULL) : NULL;
#else
    char *path = realpath("/proc/self/exe", NULL);
#endif
    Text found = {0};
    if (!path && executable_find(&found, heapscope))
        path = realpath(text_string(&found), NULL);
    text_free(&found);
    return path;
}

static bool find_library(RecordSetup *setup, const char *name, const char *heapscope, Error *error)
{
    static const char *const PLACES[] = {"/", "/../lib/heapscope/"}; /* built, and installed */
    char *const folder = own_path(heapscope);
    if (!folder)
        return FAIL(error, "cannot tell where heapscope is, to find %s", name);
    *strrchr(folder, '/') = '\0';
    for (size_t i = 0; i < COUNT_OF(PLACES) && !setup->library; i++) {
        Text path = {0};
        text_addf(&path, "%s%s%s", folder, PLACES[i], name);
        setup->library = realpath(text_string(&path), NULL);
        text_free(&path);
    }
    if (!setup->library)
        error_format(error, "cannot find %s in %s or in %s%s; make builds it", name, folder, folder,
                     PLACES[1]);
    free(folder);
    return setup->library != NULL;
}

/* Writing the zeros now makes a full disk an error here, not a crash in the program. */
static bool create_ring(RecordSetup *setup, Error *error)
{
    Ring *const zeros = must_alloc(1, sizeof *zeros);
    const bool written = temp_folder_write(&setup->folder, RING_FILE, zeros, sizeof *zeros, error);
    free(zeros);
    if (!written)
        return false;
    char *const path = temp_folder_path(&setup->folder, RING_FILE);
    const int descriptor = open(path, O_RDWR);
    void *const ring = descriptor < 0 ? MAP_FAILED
                                      : mmap(NULL, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED,
                                             descriptor, 0);
    if (ring == MAP_FAILED)
        error_format(error, "cannot map %s: %s", path, strerror(errno));
    else
        setup->ring = ring;
    if (descriptor >= 0)
        close(descriptor);
    free(path);
    return setup->ring != NULL;
}

/* The list of libraries to preload is split at spaces and colons, and nothing escapes them. */
static bool give_library_a_plain_path(RecordSetup *setup, const char *name, Error *error)
{
    if (!strpbrk(setup->library, " :"))
        return true;
    char *const link = temp_folder_path(&setup->folder, name);
    const bool is_linked = symlink(setup->library, link) == 0;
    if (!is_linked)
        error_format(error, "cannot make the link %s: %s", link, strerror(errno));
    free(setup->library);
    setup->library = link;
    return is_linked;
}

bool record_setup_begin(RecordSetup *setup, const char *heapscope, bool is_checked, Error *error)
{
    const char *const name =
        is_checked ? "libheapscope-check" LIBRARY_SUFFIX : "libheapscope-record" LIBRARY_SUFFIX;
    *setup = (RecordSetup){.is_checked = is_checked};
    return find_library(setup, name, heapscope, error) &&
           temp_folder_create(&setup->folder, error) && create_ring(setup, error) &&
           give_library_a_plain_path(setup, name, error);
}

void record_setup_end(RecordSetup *setup)
{
    if (setup->ring)
        munmap(setup->ring, sizeof *setup->ring);
    temp_folder_remove(&setup->folder);
    free(setup->library);
    free(setup->executable);
}

static bool prepend_to_variable(const char *variable, const char *item)
{
    const char *const others = getenv(variable);
    Text list = {0};
    text_addf(&list, "%s%s%s", item, others && *others ? ":" : "", others ? others : "");
    const bool is_set = setenv(variable, text_string(&list), 1) == 0;
    text_free(&list);
    return is_set;
}

/* The recorder goes first, so that it also sees the calls to an allocator that the user preloads.
 * AddressSanitizer wants that place, but works as well behind a library that passes calls on. */
static bool preload(const RecordSetup *setup)
{
    return prepend_to_variable(PRELOAD_VARIABLE, setup->library) &&
           prepend_to_variable("ASAN_OPTIONS", "verify_asan_link_order=0");
}

/* Time spent waiting for input does not count. A lower limit that is there already stays. */
static void set_limits(uint64_t cpu_seconds)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    if (cpu_seconds > 0 && cpu_seconds < INT_MAX)
        setrlimit(RLIMIT_CPU, &(struct rlimit){(rlim_t)cpu_seconds, (rlim_t)cpu_seconds + 2});
}

bool record_setup_enter(const RecordSetup *setup)
{
    char *const ring = temp_folder_path(&setup->folder, RING_FILE);
    const bool is_set = setenv(RING_VARIABLE, ring, 1) == 0;
    free(ring);
    if (setup->is_checked)
        set_limits(setup->cpu_seconds);
    return is_set && (setup->is_checked || preload(setup));
}
