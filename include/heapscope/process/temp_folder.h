/* A private folder that is removed however heapscope ends, even by SIGKILL: a small process of its
 * own waits for that, so no signal handler is needed. */
#ifndef HEAPSCOPE_PROCESS_TEMP_FOLDER_H
#define HEAPSCOPE_PROCESS_TEMP_FOLDER_H

#include "heapscope/base/text.h"
#include "heapscope/process/child.h"

/* A zeroed TempFolder is none. */
typedef struct {
    char *path; /* absolute, and without spaces or colons */
    Watcher remover;
} TempFolder;

bool temp_folder_create(TempFolder *folder, Error *error);
void temp_folder_remove(TempFolder *folder);

/* The path of `name` in the folder. The caller frees it. */
char *temp_folder_path(const TempFolder *folder, const char *name);
bool temp_folder_write(const TempFolder *folder, const char *name, const void *bytes, size_t size,
                       Error *error);

#endif
