/* C expressions that can see a heap, as those of print can. In them an address is the number that
 * is shown, which includes the heap's base. */
#ifndef HEAPSCOPE_REPL_EXPRESSIONS_H
#define HEAPSCOPE_REPL_EXPRESSIONS_H

#include "heapscope/cexpr/parser.h"
#include "heapscope/scene/naming.h"

/* Its context is the scene. */
Scope scope_of(const Scene *scene);

/* The pointer that a name holds. Its state is POINTER_UNSET if there is none. */
Pointer pointer_named(const Scene *scene, const char *name);

/* Makes a pointer that is FROM_NAME an address. */
bool pointer_locate(const Scene *scene, Value *pointer, Error *error);

/* From a shown address to one in the heap, where `size` bytes must lie. */
bool shown_place(const Scene *scene, uint64_t shown, uint64_t size, Address *address, Error *error);
bool shown_read(const Scene *scene, uint64_t shown, unsigned size, uint64_t *word, Error *error);
Label shown_label(const Scene *scene, uint64_t shown);

/* The address that an expression gives, or a name such as node#2. */
bool shown_evaluate(const Scene *scene, const char *text, uint64_t *shown, Error *error);

/* values.c: as gdb shows a value. `format` is one of its letters, or 0. */
void value_add_markup(Text *text, const Scene *scene, const Value *value, char format);
/* The string at an address, as far as it lies in the heap. Returns its size, with the NUL. */
uint64_t string_add_markup(Text *text, const Scene *scene, uint64_t shown);

#endif
