/* What a program's file says about why it cannot be run or recorded. */
#ifndef HEAPSCOPE_PROCESS_RECORD_EXECUTABLE_H
#define HEAPSCOPE_PROCESS_RECORD_EXECUTABLE_H

#include "heapscope/base/text.h"

/* Adds the file that a shell would run for `name`. False, with errno set, if there is none. */
bool executable_find(Text *path, const char *name);

/* Whether the file is no machine code, so that a shell may be left to try it. */
bool executable_is_text(const char *path);

/* Each adds a clause such as "it is statically linked". `library` is the recorder's path. */
void executable_add_why_not_run(Text *text, const char *path, const char *library, int exec_errno);
void executable_add_why_not_recorded(Text *text, const char *path, const char *library,
                                     int wait_status);

#endif
