#include "heapscope/trace/input.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "decoder.h"
#include "gzip.h"
#include "heapscope/base/arith.h"
#include "heapscope/base/bundle.h"
#include "heapscope/base/must.h"
#include "heapscope/base/number.h"
#include "heapscope/base/words.h"

enum { CHUNK = GZIP_CHUNK, NO_DESCRIPTOR = -1 };

/* Bytes go from the source, through `gzip` if it is packed, to `raw`, through the decoder to
 * `text`, and out as lines. */
struct Input {
    char *name;
    int descriptor; /* or NO_DESCRIPTOR, if the source is `memory` */
    bool owns_descriptor;
    const unsigned char *memory;
    uint64_t bytes_read, size; /* the size of a pipe is 0 */
    const Progress *progress;

    Gzip *gzip;
    Decoder decoder; /* zeroed until the first bytes have come */
    size_t raw_count;
    unsigned char raw[CHUNK];

    ARRAY(char) text; /* always followed by a NUL */
    size_t consumed;  /* of `text` */
    uint64_t line_number;

    bool ended, failed; /* both are for good */
    Error failure;
};

static bool may_go_on(Input *input)
{
    return progress_report(input->progress, "reading", input->bytes_read, input->size) ||
           FAIL(&input->failure, "stopped reading %s", input->name);
}

static ssize_t read_source(Input *input, unsigned char *bytes, size_t room)
{
    if (input->descriptor != NO_DESCRIPTOR)
        return read(input->descriptor, bytes, room);
    const size_t count = (size_t)min_u64(room, input->size - input->bytes_read);
    if (count > 0)
        memcpy(bytes, input->memory + input->bytes_read, count);
    return (ssize_t)count;
}

/* Takes what is there, and waits only if nothing is. `*size` is the room, and becomes the count. */
static bool read_some(Input *input, unsigned char *bytes, size_t *size)
{
    while (may_go_on(input)) {
        const ssize_t count = read_source(input, bytes, *size);
        if (count >= 0) {
            *size = (size_t)count;
            input->bytes_read += *size;
            input->ended = count == 0;
            return true;
        }
        if (errno == EAGAIN) /* another program left the pipe or terminal non-blocking */
            (void)poll(&(struct pollfd){.fd = input->descriptor, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            return FAIL(&input->failure, "cannot read %s: %s", input->name, strerror(errno));
    }
    return false;
}

static bool unpack_some(Input *input, unsigned char *bytes, size_t *size)
{
    const size_t room = *size;
    for (*size = 0; *size == 0;) {
        size_t count = room;
        if (gzip_needs_input(input->gzip)) {
            if (!read_some(input, bytes, &count))
                return false;
            gzip_give(input->gzip, bytes, count);
        }
        if (input->ended)
            return gzip_is_whole(input->gzip) ||
                   FAIL(&input->failure, "%s is a gzip file that is cut short", input->name);
        *size = room;
        if (!gzip_unpack(input->gzip, bytes, size, &input->failure)) {
            error_prefix(&input->failure, "%.400s is a damaged gzip file: ", input->name);
            return false;
        }
    }
    return may_go_on(input);
}

static bool read_raw(Input *input)
{
    size_t size = CHUNK - input->raw_count;
    if (!(input->gzip ? unpack_some : read_some)(input, input->raw + input->raw_count, &size))
        return false;
    input->raw_count += size;
    return true;
}

static bool read_sample(Input *input)
{
    while (input->raw_count < DECODER_SAMPLE && !input->ended &&
           !memchr(input->raw, '\n', input->raw_count))
        if (!read_raw(input))
            return false;
    return true;
}

static bool refuse_binary(Input *input)
{
    static const struct {
        const char *magic, *what;
    } PACKED[] = {
        {"\x28\xb5\x2f\xfd", "zstd: unpack it first. If it is heaptrack's, use heapscope record "
                             "PROGRAM instead"},
        {"\xfd\x37zX", "xz: unpack it first"},
        {"PK\3\4", "zip: unpack it first"},
    };
    for (size_t i = 0; i < COUNT_OF(PACKED) && input->raw_count >= DECODER_SAMPLE; i++)
        if (memcmp(input->raw, PACKED[i].magic, DECODER_SAMPLE) == 0)
            return FAIL(&input->failure, "%s is a binary file, compressed with %s", input->name,
                        PACKED[i].what);
    return FAIL(&input->failure, "%s is a binary file, not text: it holds %s", input->name,
                memchr(input->raw, 0, input->raw_count) ? "a NUL byte" : "many control characters");
}

static bool start_decoding(Input *input)
{
    if (!read_sample(input))
        return false;
    if (gzip_begins(input->raw, input->raw_count)) {
        input->gzip = gzip_create();
        gzip_give(input->gzip, input->raw, input->raw_count);
        input->raw_count = 0;
        input->ended = false;
        if (!read_sample(input))
            return false;
    }
    return decoder_start(&input->decoder, input->raw, input->raw_count) || refuse_binary(input);
}

static char *unread(const Input *input)
{
    return input->text.items + input->consumed;
}

static size_t unread_length(const Input *input)
{
    return input->text.count - input->consumed;
}

static bool decode_raw(Input *input)
{
    const size_t kept = unread_length(input), offered = input->raw_count;
    if (input->consumed > 0)
        memmove(input->text.items, unread(input), kept + 1);
    input->consumed = 0;
    input->text.count = kept;
    if (!ARRAY_TRY_RESERVE(input->text, kept + DECODER_GROWTH * offered + 1))
        return FAIL(&input->failure, "out of memory while reading %s", input->name);
    input->text.count += decoder_run(&input->decoder, input->raw, &input->raw_count, input->ended,
                                     input->text.items + kept);
    input->text.items[input->text.count] = '\0';
    memmove(input->raw, input->raw + offered - input->raw_count, input->raw_count);
    return true;
}

/* Adds to the unread text. False at the end of the input, and after a failure. */
static bool fill(Input *input)
{
    if (input->ended || input->failed)
        return false;
    input->failed =
        !(read_raw(input) && (input->decoder.unit || start_decoding(input)) && decode_raw(input));
    return !input->failed;
}

static Input *create(const char *name, int descriptor)
{
    Input *input = must_alloc(1, sizeof *input);
    input->name = must_copy_string(name);
    input->descriptor = descriptor;
    ARRAY_RESERVE(input->text, 1);
    input->text.items[0] = '\0';
    return input;
}

/* For a source that never keeps its reader waiting. */
static Input *refuse_unless_text(Input *input, Error *error)
{
    if (fill(input))
        return input;
    *error = input->failure;
    input_close(input);
    return NULL;
}

Input *input_open_bytes(const char *name, const void *bytes, size_t size, Error *error)
{
    Input *input = create(name, NO_DESCRIPTOR);
    input->memory = bytes;
    input->size = size;
    return refuse_unless_text(input, error);
}

static Input *open_descriptor(const char *name, int descriptor, bool owned, Error *error)
{
    Input *input = create(name, descriptor);
    input->owns_descriptor = owned;
    struct stat file;
    if (fstat(descriptor, &file) != 0) {
        error_format(error, "cannot read %s: %s", name, strerror(errno));
    } else if (S_ISDIR(file.st_mode)) {
        error_format(error, "%s is a directory, not a file", name);
    } else if (S_ISREG(file.st_mode)) {
        input->size = (uint64_t)file.st_size;
        return refuse_unless_text(input, error);
    } else {
        return input;
    }
    input_close(input);
    return NULL;
}

static void explain_missing(const char *path, int cause, Error *error)
{
    Words names = {0};
    for (const Bundled *trace = BUNDLED_TRACES; trace->name && cause == ENOENT; trace++)
        words_add(&names, trace->name);
    const char *nearest = words_nearest(&names, path);
    if (nearest)
        error_format(error, "cannot open %s: %s. Did you mean the bundled trace '%s'?", path,
                     strerror(cause), nearest);
    else
        error_format(error, "cannot open %.800s: %s", path, strerror(cause));
    words_free(&names);
}

Input *input_open(const char *path, Error *error)
{
    if (string_equals(path, "-"))
        return open_descriptor("standard input", STDIN_FILENO, false, error);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor >= 0)
        return open_descriptor(path, descriptor, true, error);
    const int cause = errno;
    const Bundled *bundled = cause == ENOENT ? bundle_find(BUNDLED_TRACES, path) : NULL;
    if (bundled)
        return input_open_bytes(bundled->file, bundled->content, bundled->size, error);
    explain_missing(path, cause, error);
    return NULL;
}

void input_close(Input *input)
{
    if (!input)
        return;
    if (input->owns_descriptor)
        close(input->descriptor);
    gzip_free(input->gzip);
    free(input->text.items);
    free(input->name);
    free(input);
}

const char *input_name(const Input *input)
{
    return input->name;
}

uint64_t input_size(const Input *input)
{
    return input->size;
}

uint64_t input_line_number(const Input *input)
{
    return input->line_number;
}

const Progress *input_set_progress(Input *input, const Progress *progress)
{
    const Progress *const replaced = input->progress;
    input->progress = progress;
    return replaced;
}

/* The first unread character from `*offset` on that is not white space, or NUL if none comes. */
static char next_visible(Input *input, size_t *offset)
{
    do
        *offset += strspn(unread(input) + *offset, " \t\n");
    while (*offset == unread_length(input) && *offset < INPUT_MAX_LINE && fill(input));
    return unread(input)[*offset];
}

bool input_looks_like_json(Input *input)
{
    size_t offset = 0;
    const char first = next_visible(input, &offset);
    if (first != '[')
        return first == '{';
    /* A log's lines may begin with a bracket too: "[pid 7] malloc(24)". */
    offset++;
    const char second = next_visible(input, &offset);
    return second && strchr("{[]\"", second);
}

static InputStatus reject_line(Input *input, const char *fault, Error *error)
{
    input->failed = true;
    error_format(&input->failure, "%s:%" PRIu64 ": %s", input->name, input->line_number + 1, fault);
    *error = input->failure;
    return INPUT_FAILED;
}

InputStatus input_next_line(Input *input, char **line, Error *error)
{
    size_t length = 0;
    do
        length += strcspn(unread(input) + length, "\n");
    while (length == unread_length(input) && length <= INPUT_MAX_LINE && fill(input));

    if (input->failed) {
        *error = input->failure;
        return INPUT_FAILED;
    }
    if (length > INPUT_MAX_LINE) {
        const Label fault = label_format("the line is longer than %d MiB", INPUT_MAX_LINE >> 20);
        return reject_line(input, fault.text, error);
    }
    if (unread_length(input) == 0)
        return INPUT_END;
    const bool has_line_end = length < unread_length(input);
    *line = unread(input);
    if (has_line_end && (*line)[length] != '\n')
        return reject_line(input, "expected text, not binary data (a NUL byte)", error);
    (*line)[length] = '\0';
    input_skip(input, length + has_line_end, 1);
    return INPUT_LINE;
}

const char *input_peek(const Input *input)
{
    return unread(input);
}

void input_skip(Input *input, size_t bytes, uint64_t lines)
{
    input->consumed += bytes;
    input->line_number += lines;
}

static bool move_unread(Input *input, size_t limit, Text *content, Error *error)
{
    const size_t count = unread_length(input), length = content->length + count;
    if (length > limit || input->size / DECODER_SAMPLE > limit) /* too big in any encoding */
        return FAIL(error, "%s is larger than the limit of %s", input->name,
                    number_bytes(limit).text);
    if (memchr(unread(input), '\0', count))
        return FAIL(error, "%s holds binary data (a NUL byte)", input->name);
    content->bytes = array_try_grow(content->bytes, &content->capacity, length + 1, 1);
    if (length >= content->capacity)
        return FAIL(error, "out of memory while reading %s", input->name);
    text_add_bytes(content, unread(input), count);
    input_skip(input, count, 0);
    return true;
}

bool input_read_all(Input *input, size_t limit, Text *content, const Progress *progress,
                    Error *error)
{
    const Progress *const before = input_set_progress(input, progress ? progress : input->progress);
    bool moved;
    do
        moved = move_unread(input, limit, content, error);
    while (moved && fill(input));
    input_set_progress(input, before);
    if (input->failed)
        *error = input->failure;
    return moved && !input->failed;
}
