/* Seeded random designs and traces, and the means to compare two heaps. */
#ifndef HEAPSCOPE_TESTS_RANDOM_CASES_H
#define HEAPSCOPE_TESTS_RANDOM_CASES_H

#include "heapscope/base/random.h"
#include "heapscope/timeline/replay.h"
#include "heapscope/timeline/timeline.h"

/* From words such as "csapp fit=best". */
Settings settings_from(const char *words);

/* Any mix of all the settings. One in three has a heap small enough to run out. */
Settings random_settings(Random *random);

/* On pointers named 0 to `names` - 1, which it interns. Includes frees of NULL and second frees. */
Request random_request(Random *random, Trace *trace, uint32_t names);
void random_trace(Random *random, Trace *trace, size_t length, uint32_t names);

/* Gives an empty trace a stated heap that `settings` can hold. Some of its blocks have the names of
 * random_request. */
void random_start(Random *random, Trace *trace, const Settings *settings, uint32_t names);

/* The caller frees it. */
char *snapshot_text(const Replay *replay);

/* The snapshots must be the same, every counter included. */
void assert_same_snapshot(const Replay *a, const Replay *b);

/* So must every byte, dead ones included. */
void assert_same_bytes(const Replay *a, const Replay *b);

/* Both ways: from the bytes alone, and against the index and the live pointers. */
void assert_sound(const Machine *machine, const Trace *trace);

#endif
