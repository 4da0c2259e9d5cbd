#include "questions.h"

#include <string.h>
#include <strings.h>

#include "heapscope/base/must.h"
#include "heapscope/base/random.h"
#include "heapscope/trace/writer.h"
#include "heapscope/words/markup.h"

enum { FIRST_BLOCKS = 7, HOLES = 3 };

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
    const Label word = names_stock(names_count(&author->trace->names));
    Request request = {.kind = REQUEST_MALLOC, .size = random_between(&author->random, 1, largest)};
    Error error;
    if (!names_intern(&author->trace->names, word.text, &request.name, &error))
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

Question question_make(Trace *trace, uint64_t seed, size_t number)
{
    Random seeds = {seed};
    Author author = {.trace = trace, .random = {random_next(&seeds) + number}};
    author.random.state = random_next(&author.random);
    for (int i = 0; i < FIRST_BLOCKS; i++)
        add_malloc(&author, i % 2 ? 72 : 32);
    for (int i = 0; i < HOLES; i++)
        add_any_free(&author);
    const Question question = {(QuestionKind)(number % ASK_KINDS), trace->requests.count};
    if (question.kind == ASK_MERGE)
        add_any_free(&author);
    else
        add_malloc(&author, 56);
    ARRAY_FREE(author.live);
    return question;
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

Block question_block(Question question, const Scene *scene)
{
    const Pointer pointer =
        scene_pointer(scene, scene->trace->requests.items[question.position].name);
    return pointer.state == POINTER_LIVE ? scene_block_at(scene, pointer.address).block
                                         : (Block){0};
}

uint64_t question_answer(Question question, Block freed, const Scene *scene)
{
    const Address payload = scene->outcome.returned;
    if (question.kind == ASK_ADDRESS)
        return payload;
    if (question.kind == ASK_SIZE)
        return payload == NULL_POINTER ? 0 : scene_block_at(scene, payload - 1).block.size;
    if (freed.size == 0)
        return MERGES_NONE;
    const Block merged = scene_block_at(scene, freed.address).block;
    return (merged.address < freed.address ? MERGES_LEFT : 0U) |
           (block_end(merged) > block_end(freed) ? MERGES_RIGHT : 0U);
}

Label question_answer_label(Question question, uint64_t answer)
{
    if (question.kind == ASK_MERGE)
        return label_format("%s", MERGE_NAMES[answer]);
    if (answer == 0)
        return (Label){"NULL"};
    return question.kind == ASK_ADDRESS ? number_address(answer) : number_digits(answer);
}

bool question_parse_answer(Question question, const char *word, uint64_t *answer, Error *error)
{
    size_t choice = 0;
    *answer = 0;
    if (question.kind != ASK_MERGE)
        return strcasecmp(word, "NULL") == 0 ||
               number_parse(word, question.kind == ASK_SIZE ? "size" : "address (0x first for hex)",
                            answer, error);
    /* The narration calls them cases 1 to 4. */
    static const Merges by_case[] = {MERGES_NONE, MERGES_RIGHT, MERGES_LEFT, MERGES_BOTH};
    const char *digit = string_starts_with(word, "case ") ? word + strlen("case ") : word;
    if (digit[0] >= '1' && digit[0] <= '4' && !digit[1]) {
        *answer = by_case[digit[0] - '1'];
        return true;
    }
    const bool is_known = words_choose(MERGE_NAMES, "answer", word, &choice, error);
    *answer = choice;
    return is_known;
}
