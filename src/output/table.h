/* Rows of text, printed in aligned columns. Start with {0}. */
#ifndef OUTPUT_TABLE_H
#define OUTPUT_TABLE_H

#include "commands/job.h"

enum {
    TABLE_MAX_COLUMNS = 6
};

struct table {
    struct table_row {
        const char *cells[TABLE_MAX_COLUMNS];
    } * rows;
    size_t row_count;
    struct arena arena;
};

/* Copies the cells, which end at the first NULL. A row's last cell does not widen its column. */
void table_add(struct table *table, struct table_row row);
#define TABLE_ADD(table, ...) table_add(table, (struct table_row){{__VA_ARGS__}})
/* Wraps last cells to the user's width, and frees the table. */
void table_print(struct table *table, const struct job *job);
void table_free(struct table *table);

#endif
