#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dl_iterate_phdr */

#include "modules.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#include <mach-o/getsect.h>
#else
#include <link.h>
#include <sys/auxv.h>
#endif

#include "journal.h"

typedef struct {
    uintptr_t start, end, bias;
    uint64_t name_hash;
    uint64_t number; /* as a Frame has it */
} Module;

/* Only ever added to. One that is loaded where another was hides it, being found first. */
static Module modules[MOST_MODULES];
static _Atomic size_t module_count;
static bool has_lines, has_templates, is_current;

static const Module *module_at(uintptr_t address)
{
    for (size_t i = module_count; i-- > 0;)
        if (address >= modules[i].start && address < modules[i].end)
            return &modules[i];
    return NULL;
}

bool modules_have_lines(void)
{
    return has_lines;
}

bool modules_have_templates(void)
{
    return has_templates;
}

static void add_module(Module module, const char *path)
{
    if (module.number >= FIRST_MODULE_WITH_LINES) {
        has_lines = true;
        journal_note((Note){NOTE_MODULE, module.number, .attached = strlen(path)}, path);
    }
    modules[module_count] = module;
    module_count++;
}

#ifdef __APPLE__

enum { ELSEWHERE = MODULE_LIBC };

/* Only the program itself is looked at, and its debug information lies in other files. */
bool modules_update(uintptr_t caller)
{
    (void)caller;
    if (is_current)
        return true;
    is_current = true;
    for (uint32_t i = 0; i < _dyld_image_count(); i++) {
        const struct mach_header_64 *header = (const void *)_dyld_get_image_header(i);
        unsigned long size = 0;
        const uintptr_t start = (uintptr_t)getsegmentdata(header, "__TEXT", &size);
        if (header->filetype == MH_EXECUTE)
            add_module((Module){start, start + size, (uintptr_t)_dyld_get_image_vmaddr_slide(i),
                                .number = FIRST_MODULE_WITH_LINES},
                       _dyld_get_image_name(i));
    }
    return true;
}

#else

enum { ELSEWHERE = MODULE_SYSTEM };

static Module linker;

static bool read_at(int file, void *bytes, size_t size, uint64_t offset)
{
    return pread(file, bytes, size, (off_t)offset) == (ssize_t)size;
}

static bool has_line_table(int file)
{
    static const char WANTED[] = ".debug_line";
    ElfW(Ehdr) header;
    ElfW(Shdr) names, section;
    char name[sizeof WANTED];
    if (!read_at(file, &header, sizeof header, 0) ||
        !read_at(file, &names, sizeof names, header.e_shoff + header.e_shstrndx * sizeof names))
        return false;
    for (size_t i = header.e_shnum; i-- > 0;) { /* what is not loaded comes last */
        if (!read_at(file, &section, sizeof section, header.e_shoff + i * sizeof section) ||
            section.sh_flags & SHF_EXECINSTR)
            return false;
        if (read_at(file, name, sizeof name, names.sh_offset + section.sh_name) &&
            memcmp(name, WANTED, sizeof name) == 0)
            return true;
    }
    return false;
}

static bool file_has_lines(const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const bool found = file >= 0 && has_line_table(file);
    if (file >= 0)
        close(file);
    return found;
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool contains(Module module, uintptr_t address)
{
    return address >= module.start && address < module.end;
}

/* `path` is filled for a module that has lines. The program itself has no name. */
static uint64_t classify(Module module, const char *name, char path[PATH_MAX])
{
    if (module.start == linker.start || strstr(name, "/libc.so"))
        return MODULE_LIBC;
    if (contains(module, (uintptr_t)modules) || starts_with(name, "/lib") ||
        starts_with(name, "/usr/lib"))
        return MODULE_SYSTEM;
    return realpath(*name ? name : "/proc/self/exe", path) && file_has_lines(path)
               ? FIRST_MODULE_WITH_LINES + module_count
               : MODULE_NO_LINES;
}

static Module measure(const struct dl_phdr_info *info)
{
    Module module = {.start = UINTPTR_MAX, .bias = info->dlpi_addr};
    for (size_t i = 0; i < info->dlpi_phnum; i++) {
        const ElfW(Phdr) *const segment = &info->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD)
            continue;
        if (module.start == UINTPTR_MAX) /* they are in order of address */
            module.start = module.bias + segment->p_vaddr;
        module.end = module.bias + segment->p_vaddr + segment->p_memsz;
    }
    for (const char *at = info->dlpi_name; *at; at++)
        module.name_hash = module.name_hash * 131 + (unsigned char)*at;
    return module;
}

static int visit(struct dl_phdr_info *info, size_t size, void *context)
{
    (void)size, (void)context;
    static char path[PATH_MAX];
    Module module = measure(info);
    if (!journal_begin())
        return 1;
    if (module.bias && module.bias == getauxval(AT_BASE))
        linker = module;
    const Module *const known = module_at(module.start);
    const bool is_new = !known || known->start != module.start || known->end != module.end ||
                        known->name_hash != module.name_hash;
    if (is_new && FIRST_MODULE_WITH_LINES + module_count < MOST_MODULES) {
        has_templates = has_templates || strstr(info->dlpi_name, "c++.so");
        module.number = classify(module, info->dlpi_name, path);
        add_module(module, path);
    } else if (is_new) {
        has_lines = false; /* none is better than those of a module that has gone */
    }
    journal_end();
    return 0;
}

/* dlopen and dlclose use the allocator, which is how a change is noticed at no cost. They do so
 * under the lock that dl_iterate_phdr takes, so that lock must come before the journal's. */
bool modules_update(uintptr_t caller)
{
    if (contains(linker, caller)) {
        is_current = false;
        return false;
    }
    if (!is_current) {
        const int saved_errno = errno;
        journal_end();
        dl_iterate_phdr(visit, NULL);
        journal_begin();
        is_current = !contains(linker, caller);
        errno = saved_errno;
    }
    return is_current;
}

#endif

Frame modules_frame(uintptr_t address)
{
    const Module *const module = module_at(address);
    const uint64_t number = module ? module->number : ELSEWHERE;
    return frame_make(number, number >= FIRST_MODULE_WITH_LINES ? address - module->bias : 0);
}
