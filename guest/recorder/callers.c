#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for asprintf */

#include "callers.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <unwind.h>
#include <wchar.h>

#include "journal.h"
#include "modules.h"

typedef void (*Function)(void);

/* NOLINTBEGIN(bugprone-reserved-identifier): glibc's names */
#ifdef __GLIBC__
__attribute__((weak)) int _IO_file_doallocate(FILE *stream);
__attribute__((weak)) int fortified_asprintf(char **, int, const char *,
                                             ...) __asm__("__asprintf_chk");
#endif

static const struct {
    Function function;
    uint64_t module;
} KNOWN_FUNCTIONS[] = {
    {(Function)strdup, MODULE_LIBC_GIVER},
    {(Function)strndup, MODULE_LIBC_GIVER},
    {(Function)wcsdup, MODULE_LIBC_GIVER},
    {(Function)getline, MODULE_LIBC_GIVER},
    {(Function)getdelim, MODULE_LIBC_GIVER},
    {(Function)asprintf, MODULE_LIBC_GIVER},
    {(Function)realpath, MODULE_LIBC_GIVER},
    {(Function)getcwd, MODULE_LIBC_GIVER},
#ifdef __GLIBC__
    {(Function)fortified_asprintf, MODULE_LIBC_GIVER},
    {(Function)_IO_file_doallocate, MODULE_LIBC_BUFFER},
#endif
};
/* NOLINTEND(bugprone-reserved-identifier) */

static Frame libc_frame(uintptr_t function)
{
    for (size_t i = 0; i < sizeof KNOWN_FUNCTIONS / sizeof *KNOWN_FUNCTIONS; i++)
        if (function == (uintptr_t)KNOWN_FUNCTIONS[i].function)
            return frame_make(KNOWN_FUNCTIONS[i].module, 0);
    return frame_make(MODULE_LIBC, 0);
}

typedef struct {
    Frame *frames;
    size_t count;
} Walk;

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *argument)
{
    Walk *const walk = argument;
    int was_interrupted = 0; /* by a signal, so that the address is not one to return to */
    const uintptr_t address = _Unwind_GetIPInfo(context, &was_interrupted);
    Frame frame = modules_frame(address - !was_interrupted);
    if (frame_module(frame) == MODULE_LIBC)
        frame = libc_frame(_Unwind_GetRegionStart(context));
    const bool says_nothing = frame_module(frame) == MODULE_SYSTEM ||
                              (walk->count > 0 && walk->frames[walk->count - 1] == frame);
    if (!says_nothing)
        walk->frames[walk->count++] = frame;
    return walk->count < MOST_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): add_frame writes to it */
size_t callers_unwind(Frame frames[MOST_FRAMES])
{
    const int saved_errno = errno;
    Walk walk = {frames, 0};
    _Unwind_Backtrace(add_frame, &walk);
    errno = saved_errno;
    return walk.count;
}

bool journal_begin_for(uintptr_t caller)
{
    if (!journal_begin())
        return false;
    const bool may_unwind = modules_update(caller);
    if (!modules_have_lines())
        return true;
    Frame frames[MOST_FRAMES];
    frames[0] = caller ? modules_frame(caller) : frame_make(MODULE_SYSTEM, 0);
    size_t count = 1;
    const uint64_t module = frame_module(frames[0]);
    const bool is_enough = module == MODULE_NO_LINES ||
                           (module >= FIRST_MODULE_WITH_LINES && !modules_have_templates());
    if (may_unwind && !is_enough) {
        journal_end();
        count = callers_unwind(frames);
        journal_begin();
    }
    journal_note((Note){NOTE_FRAMES, .attached = count * sizeof *frames}, frames);
    return true;
}
