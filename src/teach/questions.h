/* The questions of a quiz. Every answer comes from running the allocator. */
#ifndef HEAPSCOPE_TEACH_QUESTIONS_H
#define HEAPSCOPE_TEACH_QUESTIONS_H

#include "heapscope/teach/quiz.h"

/* One of the values that an answer consists of. */
typedef struct {
    enum {
        VALUE_POINTER, /* what malloc returns */
        VALUE_ADDRESS,
        VALUE_SIZE,
        VALUE_WORD, /* a tag or a link */
        VALUE_MERGES,
        VALUE_HUNDREDTHS, /* of a percent */
    } kind;
    uint64_t number;
    Label label;
    const char *blank; /* what a worksheet calls it, or NULL if it needs no name */
} AnswerValue;

typedef enum { MERGES_NONE, MERGES_LEFT, MERGES_RIGHT, MERGES_BOTH } Merges;
extern const char *const MERGE_NAMES[];

/* The texts are lines of markup. */
typedef struct {
    uint64_t position; /* the question is about the request after this */
    Text text;
    Text hint;    /* what has to be known for this question alone */
    Text working; /* how the answer comes about */
    ARRAY(AnswerValue) answer;
    bool is_list; /* of a length that is part of the answer */
    bool needs_requested_sizes;
} Question;

void question_free(Question *question);

/* kinds.c */

typedef enum { DULL, FAIR, GOOD } Interest;

typedef struct {
    Question *question;
    Timeline *timeline; /* just before its last request; may be left in any state */
    uint64_t variant;   /* at random, for a kind that wants its few answers evenly spread */
    bool is_classic;
} Asking;

typedef Interest Ask(const Asking *asking);

typedef struct {
    const char *name, *summary;
    RequestKind request; /* the one that is asked about */
    int frees;           /* before it */
    Ask *ask;
} QuestionKind;

enum { CLASSIC_KINDS = 3, KIND_COUNT = 9 };
extern const QuestionKind QUESTION_KINDS[KIND_COUNT];

/* questions.c */

/* A classic quiz asks the first kinds in turn, about requests that depend on the seed alone. Any
 * other cuts its heaps to the design, and passes over those that make a dull question. */
typedef struct {
    Settings settings;
    uint64_t seed;
    size_t length;
    bool is_classic, has_all_kinds;
    const QuestionKind *kinds[KIND_COUNT];
    size_t kind_count;
} QuizPlan;

bool quiz_plan(QuizPlan *plan, const Timeline *timeline, const QuizOptions *options, Error *error);

/* Gives the timeline requests that leave holes, and stops it before the one that is asked about.
 * Each question has a heap of its own, so that none gives away the answer to another. */
Question question_make(Timeline *timeline, const QuizPlan *plan, size_t number);

/* answers.c */

void question_add_answer(Text *text, const Question *question);

/* Fails if `line` is no answer of the right form. `remark` is on a mistake that many make. */
bool question_judge(const Question *question, const Scene *scene, const char *line, bool *is_right,
                    const char **remark, Error *error);

/* rules.c: what has to be known to work out the answers. */

/* "5: explicit · first fit · lifo" */
void quiz_add_title(Text *text, const QuizPlan *plan);
void rules_add_sizes(Text *text, const Scene *scene);
void rules_add_policies(Text *text, const Scene *scene);

/* Whether the order of the free blocks says something that their addresses do not. */
bool rules_need_lists(const Scene *scene);

/* worksheet.c: a question as the plain prompt and a sheet of text put it. */

void quiz_add_opening(Text *text, const QuizPlan *plan, const Timeline *timeline);
void question_add_heap(Text *text, const Timeline *timeline);
void question_add_text(Text *text, const Question *question, const QuizPlan *plan, size_t number);
void question_add_hints(Text *text, const Question *question, const Timeline *timeline);

#endif
