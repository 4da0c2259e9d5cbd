/* The commands for lessons and quizzes, which lie on top of the others. */
#ifndef HEAPSCOPE_TEACH_COMMANDS_H
#define HEAPSCOPE_TEACH_COMMANDS_H

#include "heapscope/repl/commands.h"

/* For Session.more_commands. */
extern const Command TEACHING_COMMANDS[];

Run run_lesson, run_quiz, run_say, run_expect;

#endif
