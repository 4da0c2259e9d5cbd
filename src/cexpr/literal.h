#ifndef HEAPSCOPE_CEXPR_LITERAL_H
#define HEAPSCOPE_CEXPR_LITERAL_H

#include "heapscope/cexpr/parser.h"

/* The next token is a number, a character or a string. */
bool parser_literal(Parser *parser, Value *value);

/* NULL, true, INT_MAX and the like. False for any other token. */
bool standard_constant(Token name, Value *value);

#endif
