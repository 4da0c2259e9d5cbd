/* Who wrote this word? Only for the scenes of a student's allocator. */
#ifndef HEAPSCOPE_WORDS_BLAME_H
#define HEAPSCOPE_WORDS_BLAME_H

#include "heapscope/scene/naming.h"

/* The tag or link that `address` lies in, or else the word that starts there. */
WordPlace blame_word_at(const Scene *scene, Address address);

/* "free_list", or with a count of bytes, "lists+16". */
bool blame_find_global(const Scene *scene, const char *name, WordPlace *word);

/* "0x0048", or one of the allocator's own pointers. The heap may have yet to grow that far. */
bool blame_find_address(const Scene *scene, const char *hex, WordPlace *word);

/* Lines of markup: what the word is and says, and the last store to it so far. */
void report_blame(Text *text, const Scene *scene, WordPlace word);

#endif
