#include "questions.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/base/must.h"
#include "heapscope/base/random.h"
#include "heapscope/trace/writer.h"
#include "heapscope/view/markup.h"

enum { FIRST_BLOCKS = 7, MOST_LIVE = 6 };

const char *const MERGE_NAMES[] = {"none", "left", "right", "both", NULL};

typedef struct {
    Trace *trace;
    Random random;
    ARRAY(NameId) live;
} Author;

static void add_request(Author *author, Request request)
{
    Error error;
    if (!trace_append(author->trace, request, NULL, &error))
        must_fail();
}

static void add_malloc(Author *author, uint64_t largest)
{
    const uint32_t number = names_count(&author->trace->names);
    const Label word =
        number < 26 ? label_format("%c", 'a' + number) : label_format("p%" PRIu32, number - 25);
    Request request = {.kind = REQUEST_MALLOC, .size = random_between(&author->random, 1, largest)};
    Error error;
    if (!names_intern(&author->trace->names, word.text, &request.name, &error))
        must_fail();
    add_request(author, request);
    ARRAY_PUSH(author->live, request.name);
}

static void add_free(Author *author, size_t victim)
{
    NameId *live = author->live.items;
    add_request(author, (Request){.kind = REQUEST_FREE, .name = live[victim]});
    memmove(&live[victim], &live[victim + 1], (--author->live.count - victim) * sizeof *live);
}

static void add_any_free(Author *author)
{
    add_free(author, (size_t)random_below(&author->random, author->live.count));
}

void questions_make(Questions *questions, Trace *trace, uint64_t seed, size_t count)
{
    Author author = {.trace = trace, .random = {seed}};
    for (int i = 0; i < FIRST_BLOCKS; i++)
        add_malloc(&author, i % 2 ? 72 : 32);
    /* Holes that do not touch, in an order that is not their addresses'. */
    const bool middle_first = random_below(&author.random, 2);
    add_free(&author, middle_first ? 3 : 5);
    add_free(&author, 1);
    add_free(&author, middle_first ? 3 : 2);

    for (size_t i = 0; i < count; i++) {
        const QuestionKind kind = (QuestionKind)(i % ASK_KINDS);
        if (author.live.count >= MOST_LIVE)
            add_any_free(&author);
        ARRAY_PUSH(*questions, (Question){kind, trace->requests.count});
        if (kind == ASK_MERGE)
            add_any_free(&author);
        else
            add_malloc(&author, 56);
    }
    ARRAY_FREE(author.live);
}

void question_add_text(Text *text, const Trace *trace, Question question)
{
    static const char *const before[] = {"What address will ", "Which neighbours will ",
                                         "How many bytes, tags included, will the block of "};
    static const char *const after[] = {" return?", " merge with: none, left, right or both?",
                                        " have?"};
    text_addf(text, "%s" IN_BOLD, before[question.kind]);
    trace_add_call(text, trace, trace->requests.items[question.position]);
    text_addf(text, IN_PLAIN "%s\n", after[question.kind]);
}

uint64_t question_answer(Question question, const Scene *scene)
{
    const Address payload = scene->machine->last.returned;
    if (question.kind == ASK_ADDRESS)
        return payload;
    if (question.kind == ASK_SIZE)
        return payload == NULL_POINTER ? 0 : atlas_find(scene->atlas, payload - 1).block.size;
    const Event *freed = story_last(&scene->replay->story, EVENT_MARK);
    if (!freed)
        return MERGES_NONE;
    const Block merged = atlas_find(scene->atlas, freed->block.address).block;
    return (merged.address < freed->block.address ? MERGES_LEFT : 0U) |
           (block_end(merged) > block_end(freed->block) ? MERGES_RIGHT : 0U);
}

Label question_answer_label(Question question, uint64_t answer)
{
    if (question.kind == ASK_MERGE)
        return label_format("%s", MERGE_NAMES[answer]);
    if (answer == 0)
        return (Label){"NULL"};
    return question.kind == ASK_ADDRESS ? number_address(answer) : label_format("%" PRIu64, answer);
}

bool question_parse_answer(Question question, const char *word, uint64_t *answer, Error *error)
{
    size_t choice = 0;
    *answer = 0;
    if (question.kind != ASK_MERGE)
        return strcasecmp(word, "NULL") == 0 ||
               number_parse(word, question.kind == ASK_SIZE ? "size" : "address (0x first for hex)",
                            answer, error);
    const bool is_known = words_choose(MERGE_NAMES, "answer", word, &choice, error);
    *answer = choice;
    return is_known;
}
