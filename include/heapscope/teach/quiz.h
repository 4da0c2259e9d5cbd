/* Questions on what the next request will do. The allocator itself gives the answers. */
#ifndef HEAPSCOPE_TEACH_QUIZ_H
#define HEAPSCOPE_TEACH_QUIZ_H

#include "heapscope/repl/session.h"

enum { QUIZ_USUAL_LENGTH = 9, QUIZ_MOST_QUESTIONS = 200 };

typedef struct {
    uint64_t seed;
    size_t length;
    const char *kinds; /* "all", names with commas between, or NULL */
} QuizOptions;

/* Replaces the timeline, keeps the design, and asks the first question. Fails, with nothing
 * changed, on a kind that is unknown or has nothing to ask under the design. */
bool quiz_start(Session *session, const QuizOptions *options, Error *error);
bool quiz_is_on(const Session *session);

/* A seed for those who name none. */
uint64_t quiz_any_seed(void);

/* A line on each kind of question; and their names, with "all". */
void quiz_add_kinds(Text *text);
void quiz_add_kind_names(Words *words);

typedef enum { PAPER_QUESTIONS = 1, PAPER_ANSWERS = 2 } Paper;

/* Put a whole quiz on paper: in the session's output, or in an HTML file with figures. */
bool quiz_print(Session *session, const QuizOptions *options, unsigned papers, Error *error);
bool quiz_write_page(Session *session, const QuizOptions *options, unsigned papers,
                     const char *path, Error *error);

#endif
