/* Whatever a user can open, told by its content: a trace, a log or a snapshot. */
#ifndef HEAPSCOPE_FILES_DOCUMENT_H
#define HEAPSCOPE_FILES_DOCUMENT_H

#include "heapscope/base/words.h"
#include "heapscope/files/snapshot.h"

typedef struct {
    Trace trace;
    bool is_snapshot;
    Snapshot snapshot;
} Document;

/* Oddities, such as a snapshot whose history does not give its blocks, go to `warnings`, or with
 * `strict` are errors. There is nothing to free after a failure.
 */
bool document_load(Document *document, const char *path, bool strict, Words *warnings,
                   const Progress *progress, Error *error);
void document_free(Document *document);

/* Replaces `settings` by those that a snapshot or a trace states, if it does, and applies `changes`
 * (see settings_apply). Fails if those do not go with the stated ones. */
bool document_design(const Document *document, const char *changes, Settings *settings,
                     Error *error);

#endif
