/* Answers as a key prints them, and as a learner types them. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "heapscope/repl/parse.h"
#include "questions.h"

void question_add_answer(Text *text, const Question *question)
{
    for (size_t i = 0; i < question->answer.count; i++)
        text_addf(text, "%s%s", i ? ", " : "", question->answer.items[i].label.text);
}

static bool parse_merges(const char *words, uint64_t *merges, Error *error)
{
    /* The narration calls them cases 1 to 4. */
    static const Merges by_case[] = {MERGES_NONE, MERGES_RIGHT, MERGES_LEFT, MERGES_BOTH};
    const char *digit = string_starts_with(words, "case ") ? words + strlen("case ") : words;
    if (digit[0] >= '1' && digit[0] <= '4' && !digit[1]) {
        *merges = by_case[digit[0] - '1'];
        return true;
    }
    size_t choice = 0;
    const bool is_known = words_choose(MERGE_NAMES, "answer", words, &choice, error);
    *merges = choice;
    return is_known;
}

static bool parse_hundredths(const char *word, uint64_t *hundredths, Error *error)
{
    char *end;
    const double number = strtod(word, &end);
    end += strspn(end, " ");
    if (end == word || (*end && !string_equals(end, "%")) || !(number >= 0 && number <= 100))
        return FAIL(error, "the answer is a percentage, such as 62%%, not '%.60s'", word);
    *hundredths = (uint64_t)lround(number * (!*end && number < 1 ? 10000 : 100));
    return true;
}

static bool parse_value(const AnswerValue *form, const Scene *scene, const char *word,
                        uint64_t *number, Error *error)
{
    if (form->kind == VALUE_MERGES)
        return parse_merges(word, number, error);
    if (form->kind == VALUE_HUNDREDTHS)
        return parse_hundredths(word, number, error);
    const bool is_address = form->kind == VALUE_POINTER || form->kind == VALUE_ADDRESS;
    *number = 0;
    if (strcasecmp(word, "NULL") != 0 &&
        !number_parse(word,
                      is_address                 ? "address (0x first for hex)"
                      : form->kind == VALUE_SIZE ? "size"
                                                 : "value (0x first for hex)",
                      number, error))
        return false;
    if (!is_address)
        return true;
    Error unused;
    if (strcasecmp(word, "NULL") == 0 ||
        (*number == 0 && !scene->traits.is_on_paper && form->kind == VALUE_POINTER))
        *number = NULL_POINTER;
    else if (!scene_parse_address(scene, word, number, &unused))
        *number = NULL_POINTER - 1; /* below the heap: wrong, but an answer */
    return true;
}

static bool matches(const AnswerValue *value, uint64_t given)
{
    enum { HALF_A_PERCENT = 50 };
    const uint64_t distance = max_u64(given, value->number) - min_u64(given, value->number);
    return distance <= (value->kind == VALUE_HUNDREDTHS ? HALF_A_PERCENT : 0);
}

static const char *remark_on(const AnswerValue *value, uint64_t given, uint64_t header)
{
    if (header && value->kind == VALUE_POINTER && given + header == value->number)
        return " Yours is the right block, but malloc returns the payload, after the header.";
    if (header && value->kind == VALUE_ADDRESS && given == value->number + header)
        return " A block's address is that of its header, not of its payload.";
    return NULL;
}

/* A list may be typed with arrows, as the screen shows it. */
static void split_values(const Question *question, const char *line, Words *words)
{
    if (question->answer.count == 1 && !question->is_list)
        words_add(words, line);
    else
        parse_split(line, question->is_list ? " \t,->→" : " \t,", words);
    if (question->is_list && words->count > 1 &&
        strcasecmp(words->items[words->count - 1], "NULL") == 0)
        free(words->items[--words->count]);
}

bool question_judge(const Question *question, const Scene *scene, const char *line, bool *is_right,
                    const char **remark, Error *error)
{
    const size_t count = question->answer.count;
    Words words = {0};
    split_values(question, line, &words);
    bool is_read = question->is_list || words.count == count ||
                   FAIL(error, "give %zu values, with spaces between them, or skip", count);
    *is_right = words.count == count;
    *remark = NULL;
    for (size_t i = 0; is_read && i < words.count; i++) {
        const AnswerValue *value = &question->answer.items[i < count ? i : 0];
        uint64_t given = 0;
        is_read = parse_value(value, scene, words.items[i], &given, error);
        *is_right &= matches(value, given);
        if (!*remark)
            *remark = remark_on(value, given, scene->traits.header);
    }
    words_free(&words);
    return is_read;
}
