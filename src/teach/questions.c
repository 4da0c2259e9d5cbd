/* Which questions a quiz asks, and the heaps that they are about. */
#include "questions.h"

#include <string.h>

#include "heapscope/base/must.h"
#include "heapscope/base/random.h"
#include "heapscope/design/layout.h"
#include "heapscope/repl/parse.h"
#include "heapscope/scene/naming.h"

enum {
    CLASSIC_BLOCKS = 7,
    CLASSIC_FREES = 3,
    BLOCKS = 8,
    DRAWS_FOR_A_GOOD_ONE = 60,
    MOST_DRAWS = 150,
};

typedef struct {
    Trace trace;
    Random random;
    ARRAY(NameId) live;
} Author;

static void add_request(Author *author, Request request)
{
    Error error;
    if (!trace_append(&author->trace, request, NULL, &error))
        must_fail();
}

static void add_malloc(Author *author, uint64_t size)
{
    const Label word = names_stock(names_count(&author->trace.names));
    Request request = {.kind = REQUEST_MALLOC, .size = size};
    Error error;
    if (!names_intern(&author->trace.names, word.text, &request.name, &error))
        must_fail();
    add_request(author, request);
    ARRAY_PUSH(author->live, request.name);
}

static void add_any_free(Author *author)
{
    NameId *victim = &author->live.items[random_below(&author->random, author->live.count)];
    add_request(author, (Request){.kind = REQUEST_FREE, .name = *victim});
    *victim = author->live.items[--author->live.count];
}

/* Teachers have printed these sheets, so not one number may change. */
static void write_classic(Author *author, const QuestionKind *kind)
{
    for (int i = 0; i < CLASSIC_BLOCKS; i++)
        add_malloc(author, random_between(&author->random, 1, i % 2 ? 72 : 32));
    for (int i = 0; i < CLASSIC_FREES; i++)
        add_any_free(author);
    if (kind->request == REQUEST_FREE)
        add_any_free(author);
    else
        add_malloc(author, random_between(&author->random, 1, 56));
}

/* A few dozen bytes, or on paper a round number, and small enough for the heap to hold BLOCKS. */
static uint64_t any_size(Author *author, const Settings *settings, uint64_t limit)
{
    const uint64_t share = max_u64(limit / (BLOCKS - 1), 2);
    if (!settings_are_on_paper(settings))
        return random_between(&author->random, 1, min_u64(share, 100));
    const uint64_t unit = share >= 100 << 10  ? 10 << 10
                          : share >= 10 << 10 ? 1 << 10
                          : share >= 100      ? 10
                                              : 1;
    return unit * random_between(&author->random, 1, min_u64(share / unit, 20));
}

/* A first chunk of 4K, or a fixed 4G, would leave a last hole that dwarfs the others. So the heap
 * starts just large enough for the blocks, with one more hole of their size. */
static void write_to_fit(Author *author, const QuestionKind *kind, const Settings *settings)
{
    Layout layout;
    layout_init(&layout, settings);
    uint64_t total = 0;
    for (int i = 0; i <= BLOCKS; i++) {
        const uint64_t size = any_size(author, settings, layout.limit);
        total += layout_need(&layout, settings, size);
        if (i < BLOCKS)
            add_malloc(author, size);
    }
    total = settings->list == LIST_BUDDY ? power_of_two_up(total) : total;
    ARRAY_PUSH(author->trace.start.blocks, (StartBlock){.size = total, .name = NULL_NAME});
    Error error;
    if (layout.first_block + total + layout.epilogue > layout.limit ||
        !design_can_run(&author->trace, settings, NULL, &error))
        author->trace.start.blocks.count = 0;
    for (int i = 0; i < kind->frees; i++)
        add_any_free(author);
    if (kind->request == REQUEST_FREE)
        add_any_free(author);
    else
        add_malloc(author, any_size(author, settings, layout.limit));
}

/* All that decides a question. */
typedef struct {
    const QuizPlan *plan;
    const QuestionKind *kind;
    uint64_t state, variant;
} Draw;

static void load(Timeline *timeline, Draw draw)
{
    Author author = {.random = {draw.state}};
    if (draw.plan->is_classic)
        write_classic(&author, draw.kind);
    else
        write_to_fit(&author, draw.kind, &draw.plan->settings);
    ARRAY_FREE(author.live);
    timeline_load(timeline, &author.trace, &draw.plan->settings, author.trace.requests.count - 1);
}

static Interest ask(Question *question, Draw draw)
{
    Timeline timeline;
    timeline_init(&timeline, &draw.plan->settings, false);
    load(&timeline, draw);
    *question = (Question){.position = timeline_position(&timeline)};
    const bool is_ready = draw.plan->is_classic || timeline_stats(&timeline).counts.failed == 0;
    const Interest interest =
        is_ready
            ? draw.kind->ask(&(Asking){question, &timeline, draw.variant, draw.plan->is_classic})
            : DULL;
    timeline_free(&timeline);
    return interest;
}

/* Replaces `draw->state` by the first good one that follows from it, or else the first fair one. */
static bool find_interesting(Draw *draw)
{
    Random states = {draw->state};
    Interest best = DULL;
    for (int i = 0; best != GOOD && i < (best == FAIR ? DRAWS_FOR_A_GOOD_ONE : MOST_DRAWS); i++) {
        Draw next = *draw;
        next.state = random_next(&states);
        Question question;
        const Interest interest = ask(&question, next);
        question_free(&question);
        if (interest > best) {
            best = interest;
            *draw = next;
        }
    }
    return best != DULL;
}

/* Whether it has questions that are not dull, and more than one answer to them. */
static bool is_worth_asking(const QuizPlan *plan, const QuestionKind *kind)
{
    Random states = {0};
    Text first = {0}, answer = {0};
    bool differs = false;
    for (int i = 0; !differs && i < MOST_DRAWS; i++) {
        Question question;
        if (ask(&question, (Draw){plan, kind, random_next(&states), 0}) != DULL) {
            text_clear(&answer);
            question_add_answer(first.length ? &answer : &first, &question);
            differs = answer.length && !string_equals(answer.bytes, first.bytes);
        }
        question_free(&question);
    }
    text_free(&first);
    text_free(&answer);
    return differs;
}

Question question_make(Timeline *timeline, const QuizPlan *plan, size_t number)
{
    Random seeds = {plan->seed};
    Random random = {random_next(&seeds) + number};
    Draw draw = {plan, plan->kinds[number % plan->kind_count], random_next(&random), 0};
    draw.variant = random_next(&random);
    if (!plan->is_classic && !find_interesting(&draw)) {
        draw.state = 0; /* from where is_worth_asking found some */
        find_interesting(&draw);
    }
    Question question;
    ask(&question, draw);
    load(timeline, draw);
    return question;
}

void question_free(Question *question)
{
    text_free(&question->text);
    text_free(&question->hint);
    text_free(&question->working);
    ARRAY_FREE(question->answer);
}

static bool add_kind(QuizPlan *plan, const char *name, Error *error)
{
    const bool is_all = string_equals(name, "all");
    bool is_known = false;
    for (const QuestionKind *kind = QUESTION_KINDS; kind < QUESTION_KINDS + KIND_COUNT; kind++) {
        bool is_wanted = is_all || string_equals(name, kind->name);
        is_known |= is_wanted;
        for (size_t i = 0; i < plan->kind_count; i++)
            is_wanted &= plan->kinds[i] != kind;
        if (is_wanted && is_worth_asking(plan, kind))
            plan->kinds[plan->kind_count++] = kind;
        else if (is_wanted && !is_all)
            return FAIL(error,
                        "this design leaves nothing to work out in a question of the kind '%s'. "
                        "--kinds all asks those that suit it",
                        name);
    }
    if (!is_known) {
        Words names = {0};
        quiz_add_kind_names(&names);
        words_reject(&names, "kind of question", name, error);
    }
    return is_known;
}

bool quiz_plan(QuizPlan *plan, const Timeline *timeline, const QuizOptions *options, Error *error)
{
    if (timeline->student)
        return FAIL(error,
                    "a quiz is about the built-in designs, whose rules it can state, and not "
                    "about your own allocator");
    *plan = (QuizPlan){
        .settings = *timeline_settings(timeline), .seed = options->seed, .length = options->length};
    /* The classic requests would be lost in a heap on paper, or not fit in it. */
    plan->is_classic = !options->kinds && !settings_are_on_paper(&plan->settings);
    if (plan->is_classic) {
        for (; plan->kind_count < CLASSIC_KINDS; plan->kind_count++)
            plan->kinds[plan->kind_count] = &QUESTION_KINDS[plan->kind_count];
        return true;
    }
    plan->has_all_kinds = !options->kinds || string_equals(options->kinds, "all");
    Words names = {0};
    parse_split(options->kinds ? options->kinds : "all", ", ", &names);
    bool succeeded = names.count || FAIL(error, "--kinds takes all, or names such as fits,order");
    for (size_t i = 0; succeeded && i < names.count; i++)
        succeeded = add_kind(plan, names.items[i], error);
    words_free(&names);
    return succeeded &&
           (plan->kind_count || FAIL(error, "this design leaves no holes to ask about: its heap is "
                                            "too small, or it never splits"));
}
