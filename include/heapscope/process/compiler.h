/* Runs the C compiler on a user's files. */
#ifndef HEAPSCOPE_PROCESS_COMPILER_H
#define HEAPSCOPE_PROCESS_COMPILER_H

#include "heapscope/process/temp_folder.h"

/* Splits flags into words as a shell would, with quotes and backslashes, but expands nothing.
 * Sanitizers are left out: they clash with heapscope's own checks, or move their lines. */
bool command_add_flags(Words *command, const char *flags, Error *error);

/* Adds a user's path so that it cannot be taken for an option. */
void command_add_path(Words *command, const char *path);

/* Starts a command with the words of $CC, or with cc. */
bool compiler_command(Words *command, Error *error);

/* Runs the command, with its own temporary files in `folder`. All that the compiler says is added
 * to `said`, if that is not NULL. On failure, the error is as many of its lines as fit, from the
 * first that reports an error. */
bool compiler_run(const Words *command, const TempFolder *folder, Text *said,
                  const Progress *progress, Error *error);

#endif
