/* The headers in this folder stand in for a course's, where the student's folder has none. */
#ifndef HEAPSCOPE_HANDOUT_MM_H
#define HEAPSCOPE_HANDOUT_MM_H

#include <stdint.h>
#include <stdio.h>

void *mm_malloc(size_t size);
void mm_free(void *payload);
void *mm_realloc(void *payload, size_t size);

#if defined HEAPSCOPE_COURSE_cmu2017
#include <stdbool.h>
bool mm_init(void);
#elif defined HEAPSCOPE_USES_RANGES
typedef struct range_t {
    char *lo, *hi;
    struct range_t *next;
} range_t;
#else
int mm_init(void);
#endif

#if defined HEAPSCOPE_COURSE_cmu2013 || defined HEAPSCOPE_COURSE_cmu2017
void *mm_calloc(size_t count, size_t size);
#else
typedef struct {
    char *teamname, *name1, *id1, *name2, *id2, *name3, *id3;
} team_t;
#endif

#ifdef HEAPSCOPE_CHECKHEAP_RESULT
HEAPSCOPE_CHECKHEAP_RESULT mm_checkheap(int line);
#endif

#endif
