/* Each kind of question is a function that words it, finds its answer, and says whether it is worth
 * asking. This is what they share. */
#ifndef HEAPSCOPE_TEACH_KINDS_H
#define HEAPSCOPE_TEACH_KINDS_H

#include "questions.h"

Ask ask_address, ask_size, ask_header, ask_fits, ask_utilization;
Ask ask_merge, ask_words, ask_order, ask_largest;

Request asked_request(const Asking *asking);

/* Words the question around its request. */
void asking_pose(const Asking *asking, const char *before, const char *after);

/* The heap as it is; and as it is after the request, which is then told in the working. */
Scene asking_scene(const Asking *asking);
Scene asking_run(const Asking *asking);

/* Each adds a value to the answer. The last adds a tag or a link, if the block has that kind. */
void answer_address(Question *question, const char *blank, const Scene *scene, Address at);
void answer_size(Question *question, const char *blank, const Scene *scene, uint64_t size);
void answer_word(Question *question, const char *blank, const Scene *scene, OwnedBlock owned,
                 PartKind kind);

void hint_at_tags(Text *hint, const Scene *scene, OwnedBlock owned);

#endif
