/* Where a student's allocator keeps its tags and links, and which rules it holds them to. Offsets
 * count from a block's payload. docs/layouts.md has the same in words. */
#ifndef HEAPSCOPE_STUDENT_BLOCK_FORMAT_H
#define HEAPSCOPE_STUDENT_BLOCK_FORMAT_H

#include "heapscope/student/allocator.h"
#include "heapscope/student/journal.h"

enum { MOST_HEADS = 256, LARGEST_HEADER = 128 };

typedef enum { FORMAT_PAYLOADS, FORMAT_INFERRED, FORMAT_GIVEN } FormatOrigin;

/* The size of a block, tags included: n = word >> shift, without its `top` highest bits; then
 * n * unit, or 2^n if the unit is 0; rounded up to `round`; plus `add`. */
typedef struct {
    int offset;
    unsigned width, shift, top, unit, round, add;
} SizeField;

typedef struct {
    int offset;    /* of its byte */
    unsigned mask; /* 0 if there is no such flag */
    bool set_means_free;
} FlagField;

typedef enum { LINK_POINTER, LINK_OFFSET, LINK_DISTANCE } LinkEncoding;

/* A word that leads to the payload at word * unit - target, counted from address 0, from the heap's
 * start, or from the payload that holds it. */
typedef struct {
    int offset;
    unsigned width; /* 0 if there is no such link */
    LinkEncoding encoding;
    unsigned unit;
    int64_t target;
} LinkField;

/* A word outside the blocks. */
typedef struct {
    Area area;
    Address offset;
} Root;

typedef struct {
    Root at[MOST_HEADS]; /* by area and offset */
    unsigned count;
} Roots;

typedef enum {
    RULE_WALK,        /* sizes lead from block to block, through every live payload, to the end */
    RULE_USED_BIT,    /* a live block is marked used */
    RULE_FREED_BIT,   /* a block that is not live is marked free; never one to warn of */
    RULE_LEFT_BIT,    /* the left-used bit tells the truth */
    RULE_END_BIT,     /* so does that of the epilogue; likewise */
    RULE_FREE_FOOTER, /* a free block's footer repeats its size */
    RULE_USED_FOOTER, /* so does a used block's */
    RULE_FOOTER_BIT,  /* and its used bit */
    RULE_LINK,        /* heads and next links lead to free blocks, each reached only once */
    RULE_PREV,        /* prev undoes next */
    RULE_FIRST_PREV,  /* the first block of a list has none before it */
    RULE_LISTED,      /* every free block is on a list */
    RULE_COUNT,
} Rule;

typedef unsigned RuleSet;

static inline RuleSet rule_bit(Rule rule)
{
    return 1U << rule;
}

/* A plain value. A zeroed one knows only payloads. */
typedef struct {
    FormatOrigin origin;
    unsigned header;   /* bytes from a block's start to its payload */
    Address first;     /* where the first block starts */
    unsigned epilogue; /* bytes after the last block */
    bool open_end;     /* or else any number, which are not yet part of a block */
    SizeField size;
    FlagField used, left_used;
    unsigned footer; /* how far before a block's end its size word is repeated; 0 for nowhere */
    bool used_have_footers;
    uint64_t footer_from, prev_from, listed_from; /* smaller blocks do without */

    LinkField next, prev, head; /* the last tells how heads are encoded */
    bool circular;              /* a list's last block leads back to its first */
    bool sentinels;             /* a list may end at an address outside the blocks */
    uint64_t end_word;          /* a link that ends a list, as 0 does */
    Roots heads;
    Roots not_heads; /* rovers, tails and other words that point at blocks */

    RuleSet rules; /* those to warn of */
} BlockFormat;

/* Runs the allocator on a few small traces to see what it stores. With no good guess the origin is
 * FORMAT_PAYLOADS. `given` is the user's --layout, or NULL; what it leaves out is inferred. Fails
 * if it does not parse, or as run_reach does. */
bool block_format_infer(const Allocator *allocator, const char *given, BlockFormat *format,
                        const Progress *progress, Error *error);

/* Reads the words of --layout over what `format` has. */
bool block_format_parse(const char *words, BlockFormat *format, Error *error);

/* The same words, as block_format_parse reads them. */
void block_format_add_words(Text *text, const BlockFormat *format);

/* "segregated · 4 B header · footers", or "payloads only". */
void block_format_add_summary(Text *text, const BlockFormat *format);

/* As in JSON: "inferred". */
const char *format_origin_name(FormatOrigin origin);

#endif
