/* Holds a student's heap to the rules of its format, and puts what is broken into words. */
#ifndef HEAPSCOPE_STUDENT_RULES_H
#define HEAPSCOPE_STUDENT_RULES_H

#include "heapscope/student/student_heap.h"

typedef enum {
    BREACH_SIZE,      /* no block can have the size that `block` claims */
    BREACH_NO_HEADER, /* its size leads to `other`, where no block starts */
    BREACH_COVERS,    /* its size runs over the live block at `other` */
    BREACH_TOO_SMALL, /* for its payload of `other` bytes */
    BREACH_CHANGED,   /* its header no longer says `other` bytes */
    BREACH_USED_BIT,
    BREACH_FREED_BIT,
    BREACH_LEFT_BIT, /* `block` is wrong about the one at `other` */
    BREACH_FOOTER,
    BREACH_TARGET, /* the link leads to `other`, which is no free block */
    BREACH_CYCLE,  /* the link leads back to `other` */
    BREACH_SHARED, /* the link leads to `other`, as another does */
    BREACH_PREV,   /* the prev link should lead to `other`, which may be NO_BLOCK */
    BREACH_UNLISTED,
} BreachKind;

typedef struct {
    BreachKind kind;
    Rule rule;
    Address block; /* the one in question */
    Root word;     /* the one that is wrong; its offset is NO_OFFSET if that cannot be told */
    Address other;
} Breach;

typedef ARRAY(Breach) Breaches;

FindingKind rule_finding_kind(Rule rule);

/* Adds every breach of any rule, be it one to warn of or not. Costs the number of blocks. */
void student_check(const StudentHeap *heap, Breaches *breaches);

/* "The footer of q says 32 | used, but its header says 48 | used." */
void breach_add_state(Text *text, const StudentHeap *heap, const Breach *breach);

/* The same as a finding of the last request, with the store that is to blame. */
Finding breach_finding(const StudentHeap *heap, const Breach *breach);

/* If a list runs in a circle that it should not, adds "0x0048 → 0x0090 → 0x0048". */
bool student_add_cycle(Text *text, const StudentHeap *heap);

#endif
