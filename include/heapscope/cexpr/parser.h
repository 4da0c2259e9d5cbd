/* Reads C's types and expressions, and evaluates as it reads. What it accepts has the value that a
 * C compiler gives it. Undefined behaviour, and the rest of the language, is refused by name. */
#ifndef HEAPSCOPE_CEXPR_PARSER_H
#define HEAPSCOPE_CEXPR_PARSER_H

#include "heapscope/base/words.h"
#include "heapscope/cexpr/token.h"

#define ADVICE_TO_RECORD "For a whole program, use heapscope record FILE.c"

/* What an expression can see. Any member may be NULL. */
typedef struct {
    const Identifiers *identifiers;
    const void *context;
    /* Whether an undeclared name is a pointer. It is then a void *. */
    bool (*is_pointer)(const void *context, const char *name);
    /* Makes a pointer that is FROM_NAME an address. */
    bool (*locate)(const void *context, Value *pointer, Error *error);
    /* Up to 8 bytes of the heap. */
    bool (*read)(const void *context, uint64_t address, unsigned size, uint64_t *word,
                 Error *error);
} Scope;

typedef struct {
    Scope scope;
    Error *error;
    Tokens tokens;
    size_t next;
    Words strings;      /* the literals that values point to */
    unsigned nesting;   /* bounds the recursion */
    bool is_evaluating; /* not inside sizeof, nor on the side of && || ?: that is skipped */
} Parser;

/* Close it even if this fails. Values with text are void after that. */
bool parser_open(Parser *parser, const char *text, Scope scope, Error *error);
void parser_close(Parser *parser);

Token parser_peek(const Parser *parser, size_t ahead);
bool parser_accept(Parser *parser, const char *spelling);
bool parser_expect(Parser *parser, const char *spelling);
bool parser_expect_end(Parser *parser);

/* Says why the next token cannot stand where `expected` should, and is false. */
bool parser_reject(Parser *parser, const char *expected);

/* Whether a token is a keyword of C, or a type such as size_t. */
bool token_is_reserved(Token token);

/* Whether a type starts `ahead` tokens on. */
bool parser_sees_type(const Parser *parser, size_t ahead);
/* "const unsigned int" */
bool parser_specifiers(Parser *parser, Type *type);
/* "*name[4]". It wraps `type`. With `name` NULL there is none, as in a cast. */
bool parser_declarator(Parser *parser, Type *type, Token *name);
/* "(int *)" */
bool parser_bracketed_type(Parser *parser, Type *type);

/* An expression without assignment or comma. parser_operand leaves an object such as *p unread. */
bool parser_expression(Parser *parser, Value *value);
bool parser_operand(Parser *parser, Value *value);

/* The value of an object, and for an array a pointer to its start. */
bool parser_load(Parser *parser, Value *value);
/* Makes a pointer an address, which takes a heap. Leaves a number alone. */
bool parser_locate(Parser *parser, Value *value);
bool parser_cast(Parser *parser, Value *value, Type type);
/* left = left OPERATION right, for any binary operator but && and ||. */
bool parser_apply(Parser *parser, Token operation, Value *left, Value right);

/* What the name in a token stands for. */
bool parser_look_up(Parser *parser, Token name, Value *value);

#endif
