#include "heapscope/timeline/student.h"

#include "heapscope/base/must.h"

Student *student_build(const AllocatorRecipe *recipe, const char *layout, const Progress *progress,
                       Error *error)
{
    Student *student = must_alloc(1, sizeof *student);
    student->layout = layout ? must_copy_string(layout) : NULL;
    student->allocator = allocator_build(recipe, progress, error);
    if (student->allocator &&
        block_format_infer(student->allocator, layout, &student->format, progress, error))
        return student;
    student_free(student);
    return NULL;
}

void student_free(Student *student)
{
    if (!student)
        return;
    allocator_free(student->allocator);
    free(student->layout);
    free(student);
}
