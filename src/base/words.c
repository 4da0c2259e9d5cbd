#include "heapscope/base/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/base/text.h"

enum { STEM = 5, LONGEST_COMPARED = 32, LISTED_ANYWAY = 14, MOST_LISTED = 32 };

void words_add(Words *words, const char *word)
{
    ARRAY_PUSH(*words, must_copy_string(word));
}

void words_add_all(Words *words, const char *const *list)
{
    for (; *list; list++)
        words_add(words, *list);
}

void words_free(Words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    ARRAY_FREE(*words);
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* How many letters must be added, dropped, changed or swapped to turn `a` into `b`. */
static int edit_distance(const char *a, const char *b)
{
    const int rows = (int)strnlen(a, LONGEST_COMPARED), columns = (int)strnlen(b, LONGEST_COMPARED);
    int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = min_int(min_int(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = min_int(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

/* A choice that begins with the word is near it, and so is one that only begins alike, as
 * "coalesce" and "coalescing" do. */
static int distance_to(const char *choice, const char *word, size_t length)
{
    if (length >= 3 && strncasecmp(choice, word, length) == 0)
        return 1;
    const int edits = edit_distance(word, choice);
    const bool begins_alike = length >= STEM && strncasecmp(choice, word, STEM) == 0;
    return begins_alike && edits > 2 ? 2 : edits;
}

const char *words_nearest(const Words *choices, const char *word)
{
    const size_t length = strlen(word);
    const char *nearest = NULL;
    int too_far = length < 2 ? 1 : length < 5 ? 2 : 3;
    for (size_t i = 0; i < choices->count; i++) {
        const char *choice = choices->items[i];
        const int distance = distance_to(choice, word, length);
        if (distance < too_far) {
            too_far = distance;
            nearest = choice;
        }
    }
    return nearest;
}

void words_reject(Words *choices, const char *what, const char *word, Error *error)
{
    Text hint = {0};
    const char *nearest = words_nearest(choices, word);
    if (nearest)
        text_addf(&hint, " Did you mean '%s'?", nearest);
    for (size_t i = 0;
         choices->count <= (nearest ? LISTED_ANYWAY : MOST_LISTED) && i < choices->count; i++)
        text_addf(&hint, "%s%s%s", i ? ", " : " Choices: ", choices->items[i],
                  i + 1 == choices->count ? "." : "");
    error_format(error, "unknown %s '%.60s'.%s", what, word, text_string(&hint));
    text_free(&hint);
    words_free(choices);
}

bool words_choose(const char *const *list, const char *what, const char *word, size_t *index,
                  Error *error)
{
    for (size_t i = 0; list[i]; i++) {
        if (strcasecmp(list[i], word) == 0) {
            *index = i;
            return true;
        }
    }
    Words choices = {0};
    words_add_all(&choices, list);
    words_reject(&choices, what, word, error);
    return false;
}
