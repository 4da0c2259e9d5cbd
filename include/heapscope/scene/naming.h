/* What things are called, the same on the screen, in sentences and in files. */
#ifndef HEAPSCOPE_SCENE_NAMING_H
#define HEAPSCOPE_SCENE_NAMING_H

#include "heapscope/scene/scene.h"

/* An address as the design shows it, and a number of bytes. */
Label scene_address(const Scene *scene, Address address);
Label scene_bytes(const Scene *scene, uint64_t bytes);
Label scene_exact_bytes(const Scene *scene, uint64_t bytes); /* never rounded */

/* "p = malloc(24)", or on paper "p = malloc(212K)". */
void scene_add_call(Text *text, const Scene *scene, Request request);

/* Reads an address as the design shows it. It may lie outside the heap. */
bool scene_parse_address(const Scene *scene, const char *word, Address *address, Error *error);

/* As in JSON, and in the words that suit this heap: "hole", "unknown". */
const char *block_state_name(BlockState state);
const char *scene_state_name(const Scene *scene, BlockState state);

/* "b", "the free block at 0x0048". */
void block_add_name(Text *text, const Scene *scene, OwnedBlock owned);

/* "the header of b", "the next link of the free block at 0x0048", "the epilogue". */
void part_add_name(Text *text, const Scene *scene, Part part);

/* "48 | used" */
Label tag_meaning(const Scene *scene, uint64_t word, PartKind kind);

/* "NULL", "loop to 0x0048", "wild 0x41414141" */
Label listing_ending(const Listing *listing);

/* "explicit · first fit · lifo", and whatever else differs from the nearest preset. */
void scene_add_design(Text *text, const Scene *scene);
void settings_add_design(Text *text, const Settings *settings);

#endif
