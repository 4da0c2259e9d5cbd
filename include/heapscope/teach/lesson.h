/* A lesson is a file of commands. Blank lines divide it into steps, and `say` narrates. */
#ifndef HEAPSCOPE_TEACH_LESSON_H
#define HEAPSCOPE_TEACH_LESSON_H

#include "heapscope/repl/session.h"

void lessons_add_list(Text *text);
void lessons_add_names(Words *words);

/* `name` is a bundled lesson, its number or a file. Runs the first step. */
bool lesson_start(Session *session, const char *name, Error *error);

/* Runs the next step; after the last, ends the lesson. Whatever the learner has changed in between
 * is put back first, so that what the lesson says stays true. */
bool lesson_next(Session *session, Error *error);
bool lesson_previous(Session *session, Error *error);
bool lesson_is_on(const Session *session);

/* Of the lesson that is on: its steps, and the comment on its first line or else its name. */
size_t lesson_length(const Session *session);
void lesson_add_title(Text *text, const Session *session);

/* Runs a whole lesson unseen, and writes it as a course page. */
bool lesson_write_page(Session *session, const char *name, const char *path, Error *error);

#endif
