#include "json_scan.h"

#include <string.h>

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

cJSON *scan_value(Scanner *scanner)
{
    if (scanner->is_broken)
        return NULL;
    const char *after = scanner->at;
    cJSON *value = cJSON_ParseWithLengthOpts(scanner->at, (size_t)(scanner->end - scanner->at) + 1,
                                             &after, false);
    scanner->at = after;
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
