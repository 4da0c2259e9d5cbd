#include "heapscope/process/temp_folder.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* A compiler that is being killed at the same moment may still add a file, hence the second try. */
#define REMOVE "PATH=$PATH:/bin:/usr/bin; rm -rf \"$1\" || { sleep 1; rm -rf \"$1\"; }"

bool temp_folder_create(TempFolder *folder, Error *error)
{
    *folder = (TempFolder){0};
    const char *parent = getenv("TMPDIR");
    if (!parent || *parent != '/' || strpbrk(parent, " :"))
        parent = "/tmp";
    Text path = {0};
    text_addf(&path, "%s/heapscope-XXXXXX", parent);
    if (!mkdtemp(path.bytes)) {
        error_format(error, "cannot make a temporary folder in %s: %s", parent, strerror(errno));
    } else if (!watcher_start(&folder->remover, REMOVE, path.bytes, error)) {
        rmdir(path.bytes);
    } else {
        folder->path = path.bytes;
        return true;
    }
    text_free(&path);
    return false;
}

void temp_folder_remove(TempFolder *folder)
{
    watcher_finish(&folder->remover);
    free(folder->path);
    folder->path = NULL;
}

char *temp_folder_path(const TempFolder *folder, const char *name)
{
    Text path = {0};
    text_addf(&path, "%s/%s", folder->path, name);
    return path.bytes;
}

bool temp_folder_write(const TempFolder *folder, const char *name, const void *bytes, size_t size,
                       Error *error)
{
    char *path = temp_folder_path(folder, name);
    FILE *stream = fopen(path, "w");
    bool written = stream && fwrite(bytes, 1, size, stream) == size;
    if (stream && fclose(stream) != 0)
        written = false;
    if (!written)
        error_format(error, "cannot write %s: %s", path, strerror(errno));
    free(path);
    return written;
}
