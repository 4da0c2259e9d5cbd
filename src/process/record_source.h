/* The little that heapscope reads of a C program. The compiler does the rest. */
#ifndef HEAPSCOPE_PROCESS_RECORD_SOURCE_H
#define HEAPSCOPE_PROCESS_RECORD_SOURCE_H

#include <ctype.h>

#include "heapscope/base/number.h"
#include "heapscope/base/text.h"

/* A copy in which comments, the insides of quotes and the lines for the preprocessor are blanks,
 * but for their opening #. All else stays in its place. The caller frees it. */
char *code_of(const char *source);

static inline bool is_word_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

/* Of the identifier or number at `code`; 0 if there is none. */
size_t code_word_length(const char *code);

/* Whether the word at `code` is one of `words`, which ends with NULL. */
bool code_word_is(const char *code, const char *const *words);

const char *code_skip_blanks(const char *code);

/* What the allocating call on a line assigns to, such as "node->next"; "" if that is not clear. The
 * call is the one at `rank`, from 0, of the `count` that the line was seen to make. */
Label code_assigned_name(const char *code, unsigned line, size_t rank, size_t count);

bool snippet_has_main(const char *source);

/* Adds a program that has the snippet's loose statements in a main, and the same line numbers.
 * False if there are none. */
bool snippet_add_wrapped(Text *program, const char *source, const char *path);

#endif
