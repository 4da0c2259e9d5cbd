/* The questions of a quiz, and their answers. */
#ifndef HEAPSCOPE_TEACH_QUESTIONS_H
#define HEAPSCOPE_TEACH_QUESTIONS_H

#include "heapscope/scene/scene.h"

typedef enum { ASK_ADDRESS, ASK_MERGE, ASK_SIZE, ASK_KINDS } QuestionKind;

/* The answers to ASK_MERGE. */
typedef enum { MERGES_NONE, MERGES_LEFT, MERGES_RIGHT, MERGES_BOTH } Merges;
extern const char *const MERGE_NAMES[];

typedef struct {
    QuestionKind kind;
    uint64_t position; /* the question is about the request after this */
} Question;

/* Fills an empty trace with requests that leave holes, and then the one that is asked about. Each
 * question has a heap of its own, so that none gives away the answer to another. */
Question question_make(Trace *trace, uint64_t seed, size_t number);

void question_add_text(Text *text, const Trace *trace, Question question);

/* The block that the request is about to free, from the scene just before it. Size 0 for none. */
Block question_block(Question question, const Scene *scene);

/* The scene is just after the request. */
uint64_t question_answer(Question question, Block freed, const Scene *scene);
Label question_answer_label(Question question, uint64_t answer);
bool question_parse_answer(Question question, const char *word, uint64_t *answer, Error *error);

#endif
