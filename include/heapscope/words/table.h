/* Columns that are as wide as their content. */
#ifndef HEAPSCOPE_WORDS_TABLE_H
#define HEAPSCOPE_WORDS_TABLE_H

#include "heapscope/base/words.h"
#include "heapscope/words/markup.h"

/* Fill it cell by cell, from the row of headings on. */
typedef struct {
    size_t columns;
    size_t left_columns; /* this many are aligned to the left, and the rest to the right */
    int gap;
    Words cells;
} Table;

void table_add(Table *table, const char *format, ...) PRINTF_LIKE(2, 3);
int table_width(const Table *table);
void table_add_markup(Text *text, const Table *table);
void table_free(Table *table);

#endif
