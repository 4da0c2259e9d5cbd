/* How a line at the prompt divides into commands and words. C is read by trace/statement.h. */
#ifndef HEAPSCOPE_REPL_PARSE_H
#define HEAPSCOPE_REPL_PARSE_H

#include "heapscope/base/number.h"
#include "heapscope/base/text.h"
#include "heapscope/base/words.h"

/* "char *p = (char *) malloc(24)", "free! p", "show stats" */
typedef struct {
    Label target; /* "p", or "" */
    Label name;   /* "malloc" */
    bool is_forced;
    const char *name_start, *rest;
} Statement;

bool parse_is_comment(const char *at);

/* Without the spaces at its end. No-break spaces, which come with text from slides, become plain.
 */
void parse_add_trimmed(Text *text, const char *start, const char *end);

/* Past blanks, semicolons and C's comments. */
const char *parse_start_of_command(const char *line);

/* The semicolon, the start of a comment, or the NUL that ends the first command. Quotes hide the
 * first two. */
const char *parse_end_of_command(const char *line);

Statement parse_statement(const char *command);

/* Cuts at any of `separators`, and drops empty pieces. */
void parse_split(const char *text, const char *separators, Words *words);

/* A threshold or an expected value: a ratio is "0.5" or "50%". */
bool parse_ratio(const char *word, double *ratio, Error *error);

#endif
