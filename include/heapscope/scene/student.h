/* A student's allocator as a source of scenes. */
#ifndef HEAPSCOPE_SCENE_STUDENT_H
#define HEAPSCOPE_SCENE_STUDENT_H

#include "heapscope/scene/source.h"
#include "heapscope/student/meanings.h"

extern const HeapSource STUDENT_SOURCE;

static inline const StudentHeap *student_heap_of(const Scene *scene)
{
    return &scene->replay->machine->student;
}

/* The last request, or init. */
static inline JournalEntry student_last_entry(const StudentHeap *heap)
{
    return journal_entry(run_journal(heap->inputs.run), heap->totals.requests);
}

/* student_lists.c. The first makes room in the scene for the lists, which are walked when they are
 * first asked for. It returns how many there are. */
unsigned student_prepare_lists(Scene *scene);
void student_forget_lists(Scene *scene);
unsigned student_list_of(const Scene *scene, Block free_block);
void student_open_list(Listing *listing);
Block student_list_at(const Listing *listing, uint64_t rank);
uint64_t student_list_rank_of(const Listing *listing, Block free_block);

/* student_damage.c. The second also takes notes. */
void student_find_damage(Scene *scene);
void student_check_scene(Scene *scene);

#endif
