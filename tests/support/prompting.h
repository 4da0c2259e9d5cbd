/* A session without a terminal, whose output is read back as plain text. */
#ifndef HEAPSCOPE_TESTS_PROMPTING_H
#define HEAPSCOPE_TESTS_PROMPTING_H

#include "heapscope/repl/session.h"

/* Ends the session before, if there was one. `design` is words such as "csapp fit=best". */
Session *new_session(const char *design);

/* Enters a line, which must succeed, and returns its output without styles. */
const char *say(const char *line);

/* Enters a line, which must fail and leave the heap and the timeline as they were. Returns the
 * error. */
const char *refuse(const char *line);

const char *without_styles(const char *markup);

#endif
