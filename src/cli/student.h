/* What the subcommands that take --allocator share. */
#ifndef HEAPSCOPE_CLI_STUDENT_H
#define HEAPSCOPE_CLI_STUDENT_H

#include "cli.h"
#include "heapscope/student/student.h"

/* Rows for a subcommand's table of options. */
/* clang-format off */
#define ALLOCATOR_OPTIONS                                                                          \
    {"allocator", 0, "FILE.c", "compile and run your own allocator; repeat for more files"},       \
    {"cflags", 0, "FLAGS", "more flags for the compiler, which is $CC or cc"},                     \
    {"layout", 0, "WORDS", "where your allocator keeps its tags, if that is not inferred"}
/* clang-format on */

/* Compiles what the options name, and prints its notes. Without --allocator, `*student` is NULL. */
bool cli_load_student(const Invocation *invocation, Student **student, Error *error);

/* `heapscope run --allocator`. Returns the exit status. */
int run_student(const Invocation *invocation);

#endif
