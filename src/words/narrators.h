/* The parts of the narration. Each kind of allocator tells its own requests. */
#ifndef HEAPSCOPE_WORDS_NARRATORS_H
#define HEAPSCOPE_WORDS_NARRATORS_H

#include "heapscope/scene/naming.h"
#include "heapscope/words/narration.h"

/* Each of these goes on from the call itself: " returns 0x0020. It needs 48 B." */
void narrate_write(Text *text, const Scene *scene, Request request);
void narrate_pointer_statement(Text *text, const Scene *scene, Request request);
void narrate_builtin_request(Text *text, const Scene *scene, Request request);
void narrate_student_request(Text *text, const Scene *scene, Request request);

/* What a student's allocator broke and printed in the last request, or in init, on new lines. */
void narrate_student_aftermath(Text *text, const Scene *scene);

/* All the decisions but the last. Returns how many steps it has left out. */
uint64_t narrate_builtin_decisions(Decisions *decisions, const Scene *scene);
uint64_t narrate_student_decisions(Decisions *decisions, const Scene *scene);

#endif
