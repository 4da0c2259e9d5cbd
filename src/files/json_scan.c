#include "json_scan.h"

#include <stdlib.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"

enum { USUAL_PIECE = 512 }; /* bytes; a block or a request fits */

static void skip_space(Scanner *scanner)
{
    scanner->at += strspn(scanner->at, " \t\r\n");
}

bool scan_accept(Scanner *scanner, char mark)
{
    skip_space(scanner);
    const bool is_next = !scanner->is_broken && *scanner->at == mark;
    scanner->at += is_next;
    return is_next;
}

void scan_expect(Scanner *scanner, char mark)
{
    scanner->is_broken = !scan_accept(scanner, mark);
}

bool scan_has_more(Scanner *scanner, char closer, uint64_t count)
{
    if (scan_accept(scanner, closer))
        return false;
    if (count > 0)
        scan_expect(scanner, ',');
    return !scanner->is_broken;
}

/* cJSON takes a length only since 1.7.13. Without one it would measure all the rest of the text for
 * each value, so it gets a copy of a piece. */
static cJSON *parse_piece(const char *start, size_t length, size_t *used)
{
    char usual[USUAL_PIECE + 1];
    char *piece = length < sizeof usual ? usual : must_alloc(length + 1, 1);
    memcpy(piece, start, length);
    piece[length] = '\0';
    const char *after = piece;
    cJSON *value = cJSON_ParseWithOpts(piece, &after, false);
    *used = (size_t)(after - piece);
    if (piece != usual)
        free(piece);
    return value;
}

cJSON *scan_value(Scanner *scanner)
{
    if (scanner->is_broken)
        return NULL;
    skip_space(scanner);
    const size_t left = (size_t)(scanner->end - scanner->at);
    cJSON *value = NULL;
    size_t length = 0, used = 0;
    /* A piece that cuts an object, array or string short fails, and no number is that long. */
    do {
        length = (size_t)min_u64(length ? 4 * (uint64_t)length : USUAL_PIECE, left);
        value = parse_piece(scanner->at, length, &used);
    } while (!value && length < left);
    scanner->at += used;
    scanner->is_broken = value == NULL;
    return value;
}

void scan_finish(Scanner *scanner)
{
    skip_space(scanner);
    scanner->is_broken |= scanner->at != scanner->end;
}

uint64_t scan_line(const Scanner *scanner)
{
    uint64_t line = 1;
    for (const char *at = scanner->start; at < scanner->at; at++)
        line += *at == '\n';
    return line;
}
