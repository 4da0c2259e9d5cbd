/* Lists of words to choose from: for completion, and for telling users what they may have meant. */
#ifndef HEAPSCOPE_BASE_WORDS_H
#define HEAPSCOPE_BASE_WORDS_H

#include "heapscope/base/array.h"
#include "heapscope/base/error.h"

typedef ARRAY(char *) Words;

/* Both copy. `list` ends with NULL. */
void words_add(Words *words, const char *word);
void words_add_all(Words *words, const char *const *list);
void words_free(Words *words);

/* The choice that `word` is most likely a slip for, or NULL if none is close. */
const char *words_nearest(const Words *choices, const char *word);

/* Sets "unknown WHAT 'word'" with the nearest choice, and all of them if they are few. Frees
 * `choices`. */
void words_reject(Words *choices, const char *what, const char *word, Error *error);

/* Finds `word` in a NULL-ended list, ignoring case, or fails as words_reject does. */
bool words_choose(const char *const *list, const char *what, const char *word, size_t *index,
                  Error *error);

#endif
