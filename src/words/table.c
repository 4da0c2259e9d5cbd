#include "heapscope/words/table.h"

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"

void table_add(Table *table, const char *format, ...)
{
    Text cell = {0};
    va_list values;
    va_start(values, format);
    text_vaddf(&cell, format, values);
    va_end(values);
    words_add(&table->cells, text_string(&cell));
    text_free(&cell);
}

static int column_width(const Table *table, size_t column)
{
    int width = 0;
    for (size_t i = column; i < table->cells.count; i += table->columns)
        width = max_int(width, markup_width(table->cells.items[i]));
    return width;
}

int table_width(const Table *table)
{
    int width = -table->gap;
    for (size_t column = 0; column < table->columns; column++)
        width += column_width(table, column) + table->gap;
    return width;
}

void table_add_markup(Text *text, const Table *table)
{
    int *widths = must_alloc(table->columns, sizeof *widths);
    for (size_t column = 0; column < table->columns; column++)
        widths[column] = column_width(table, column);
    for (size_t i = 0; table->columns && i < table->cells.count; i++) {
        const size_t column = i % table->columns;
        const int spare = widths[column] - markup_width(table->cells.items[i]);
        const int before = column < table->left_columns ? 0 : spare;
        text_addf(text, "%s%*s%s%*s", i < table->columns ? IN_BOLD : IN_PLAIN, before, "",
                  table->cells.items[i], spare - before + table->gap, "");
        if (column + 1 < table->columns)
            continue;
        while (text->bytes[text->length - 1] == ' ')
            text->length--;
        text_add(text, "\n");
    }
    free(widths);
}

void table_free(Table *table)
{
    words_free(&table->cells);
}
