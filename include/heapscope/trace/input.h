/* The one place where files are read. Whatever the encoding and line ends, UTF-8 lines come out. */
#ifndef HEAPSCOPE_TRACE_INPUT_H
#define HEAPSCOPE_TRACE_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "heapscope/base/error.h"
#include "heapscope/base/progress.h"
#include "heapscope/base/text.h"

typedef struct Input Input;

typedef enum { INPUT_LINE, INPUT_END, INPUT_FAILED } InputStatus;

/* "-" is standard input. A path that does not exist may be the name of a bundled trace. Returns
 * NULL for a file that is missing, unreadable, a directory or binary. */
Input *input_open(const char *path, Error *error);

/* `bytes` must outlive the Input. `name` stands for the file in messages. */
Input *input_open_bytes(const char *name, const void *bytes, size_t size, Error *error);
void input_close(Input *input);

/* The file's name, for messages. */
const char *input_name(const Input *input);

/* Whether the content begins as JSON does. Consumes nothing. */
bool input_looks_like_json(Input *input);

/* The next line, NUL-terminated and without its line end. It is the caller's to change, until the
 * next call. Waits for no more than that line, so a pipe can be answered line by line. */
InputStatus input_next_line(Input *input, char **line, Error *error);
uint64_t input_line_number(const Input *input);

/* All that is left. Fails past `limit` bytes, if memory runs out, and if `progress` says stop. */
bool input_read_all(Input *input, size_t limit, Text *content, const Progress *progress,
                    Error *error);

#endif
