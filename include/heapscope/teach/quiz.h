/* Questions on what the next request will do. The allocator itself gives the answers. */
#ifndef HEAPSCOPE_TEACH_QUIZ_H
#define HEAPSCOPE_TEACH_QUIZ_H

#include "heapscope/repl/session.h"

enum { QUIZ_USUAL_LENGTH = 9, QUIZ_MOST_QUESTIONS = 200 };

/* Replaces the timeline, keeps the design, and asks the first question. The questions depend only
 * on the seed. */
void quiz_start(Session *session, uint64_t seed, size_t length);
bool quiz_is_on(const Session *session);

/* A seed for those who name none. */
uint64_t quiz_any_seed(void);

typedef enum { PAPER_QUESTIONS = 1, PAPER_ANSWERS = 2 } Paper;

/* Puts the whole of a quiz that has just started on paper, in the output, and ends it. */
void quiz_print(Session *session, unsigned papers);

#endif
