#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "heapscope/process/record.h"
#include "heapscope/process/record_executable.h"

#ifdef __APPLE__
#include <mach-o/dyld.h>
#define LIBRARY "libheapscope-record.dylib"
#define PRELOAD_VARIABLE "DYLD_INSERT_LIBRARIES"
#else
#define LIBRARY "libheapscope-record.so"
#define PRELOAD_VARIABLE "LD_PRELOAD"
#endif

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

static bool find_library(Text *library, const char *heapscope, Error *error)
{
    static const char *const PLACES[] = {"/", "/../lib/heapscope/"}; /* built, and installed */
    char *const folder = own_path(heapscope);
    if (!folder)
        return FAIL(error, "cannot tell where heapscope is, to find " LIBRARY);
    *strrchr(folder, '/') = '\0';
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(PLACES) && !found; i++) {
        text_clear(library);
        text_addf(library, "%s%s" LIBRARY, folder, PLACES[i]);
        found = access(text_string(library), R_OK) == 0;
    }
    if (!found)
        error_format(error, "cannot find " LIBRARY " in %s or in %s%s; make builds it", folder,
                     folder, PLACES[1]);
    free(folder);
    return found;
}

/* Writing the zeros now makes a full disk an error here, not a crash in the program. */
static bool fill_with_zeros(int descriptor, size_t size)
{
    static const char ZEROS[16 * 1024];
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(descriptor, ZEROS, sizeof ZEROS);
        if (count < 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

/* The list of libraries to preload is split at these, and nothing escapes them. */
static bool can_be_preloaded(const char *path)
{
    return !strpbrk(path, " :");
}

static bool create_ring(RecordSetup *setup, Error *error)
{
    const char *folder = getenv("TMPDIR");
    if (!folder || *folder != '/' || !can_be_preloaded(folder))
        folder = "/tmp";
    text_addf(&setup->ring_path, "%s/heapscope-record-XXXXXX", folder);
    const int descriptor = mkstemp(setup->ring_path.bytes);
    void *ring = MAP_FAILED;
    if (descriptor >= 0 && fill_with_zeros(descriptor, sizeof(Ring)))
        ring = mmap(NULL, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (ring == MAP_FAILED)
        error_format(error, "cannot make a temporary file in %s: %s", folder, strerror(errno));
    else
        setup->ring = ring;
    if (descriptor >= 0)
        close(descriptor);
    else
        text_free(&setup->ring_path);
    return setup->ring != NULL;
}

static bool link_library(RecordSetup *setup, Error *error)
{
    Text link = {0};
    text_addf(&link, "%s-" LIBRARY, text_string(&setup->ring_path));
    setup->library_is_link = symlink(text_string(&setup->library_path), text_string(&link)) == 0;
    if (!setup->library_is_link)
        error_format(error, "cannot make the link %s: %s", text_string(&link), strerror(errno));
    text_free(&setup->library_path);
    setup->library_path = link;
    return setup->library_is_link;
}

bool record_setup_begin(RecordSetup *setup, const char *heapscope, Error *error)
{
    *setup = (RecordSetup){0};
    return find_library(&setup->library_path, heapscope, error) && create_ring(setup, error) &&
           (can_be_preloaded(text_string(&setup->library_path)) || link_library(setup, error));
}

void record_setup_end(RecordSetup *setup)
{
    if (setup->ring)
        munmap(setup->ring, sizeof *setup->ring);
    if (setup->ring_path.length > 0)
        unlink(text_string(&setup->ring_path));
    if (setup->library_is_link)
        unlink(text_string(&setup->library_path));
    text_free(&setup->ring_path);
    text_free(&setup->library_path);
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
bool record_setup_export(const RecordSetup *setup)
{
    return prepend_to_variable(PRELOAD_VARIABLE, text_string(&setup->library_path)) &&
           prepend_to_variable("ASAN_OPTIONS", "verify_asan_link_order=0") &&
           setenv(RING_VARIABLE, text_string(&setup->ring_path), 1) == 0;
}
