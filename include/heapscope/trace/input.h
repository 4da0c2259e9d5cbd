/* The one place where files are read. Whatever the encoding and line ends, and packed with gzip or
 * not, UTF-8 lines come out. */
#ifndef HEAPSCOPE_TRACE_INPUT_H
#define HEAPSCOPE_TRACE_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "heapscope/base/error.h"
#include "heapscope/base/progress.h"
#include "heapscope/base/text.h"

/* Room for the longest `write`, with every byte of its text escaped. */
enum { INPUT_MAX_LINE = 8 << 20 };

typedef struct Input Input;

typedef enum { INPUT_LINE, INPUT_END, INPUT_FAILED } InputStatus;

/* "-" is standard input. A path that does not exist may be the name of a bundled trace. Returns
 * NULL for a file that is missing, unreadable, a directory or binary. Opening waits for no
 * content, so a pipe is found to be binary only when it is read. */
Input *input_open(const char *path, Error *error);

/* `bytes` must outlive the Input. `name` stands for the file in messages. */
Input *input_open_bytes(const char *name, const void *bytes, size_t size, Error *error);
void input_close(Input *input);

/* The file's name, for messages. */
const char *input_name(const Input *input);

/* In bytes, before any unpacking. 0 for a pipe or a terminal. */
uint64_t input_size(const Input *input);

/* From now on `progress` (NULL for none) hears of each read, and of each signal that interrupts
 * one. If it says stop, reading fails. Returns the one it replaces. */
const Progress *input_set_progress(Input *input, const Progress *progress);

/* Whether the content begins as JSON does. Consumes nothing. */
bool input_looks_like_json(Input *input);

/* The next line, NUL-terminated and without its line end. It is the caller's to change, until the
 * next call. Waits for no more than that line, so a pipe can be answered line by line. */
InputStatus input_next_line(Input *input, char **line, Error *error);
uint64_t input_line_number(const Input *input);

/* For a parser in a hurry: the text that has arrived but is not yet consumed, NUL-terminated, with
 * \n for line ends. It may be empty or stop in mid-line. input_skip consumes whole lines of it. */
const char *input_peek(const Input *input);
void input_skip(Input *input, size_t bytes, uint64_t lines);

/* All that is left. Fails past `limit` bytes, if memory runs out, and if `progress` says stop. */
bool input_read_all(Input *input, size_t limit, Text *content, const Progress *progress,
                    Error *error);

#endif
