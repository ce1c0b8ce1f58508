/* The live table of a site: which rows are shown, in what order, and when each is read. */
#pragma once

#include "commands/site/site.h"
#include "ui/term/field.h"

struct live_row {
    usec read_at; /* LONG_AGO if its values may no longer hold */
    usec due_at;
};

struct live_table {
    struct site *site;
    struct live_row *rows; /* by unit */
    size_t *shown;         /* the units that match the search, in order */
    size_t shown_count;
    size_t selected; /* a unit. It is among those shown, if any are */
    size_t top;      /* the first place in `shown` that is on the screen */

    bool is_sorted; /* otherwise as listed */
    bool is_reversed;
    enum site_column sort_column;
    struct text_field search;
    bool is_searching;    /* keys go to `search` */
    struct error failure; /* why the console did not open; empty for none */

    /* As last drawn. */
    struct rect body;
    int column_x[SITE_COLUMN_COUNT];
};

void live_table_init(struct live_table *table, struct site *site);
void live_table_free(struct live_table *table);

/* Call it after a change of the rows, the search or the order. */
void live_table_arrange(struct live_table *table);
/* The place of the selected unit in `shown`. */
size_t live_table_place(const struct live_table *table);
void live_table_move(struct live_table *table, long distance);
/* Sorts by that column, or turns the order round if it does already. */
void live_table_sort(struct live_table *table, enum site_column column);
/* As listed, then by each column in turn. */
void live_table_sort_next(struct live_table *table);

void live_table_note_result(struct live_table *table, size_t index);
/* Makes every row due now, except one whose login was refused. */
void live_table_refresh(struct live_table *table);
/* After a console, which may have changed the projector or its password. */
void live_table_forget_selected(struct live_table *table);
bool live_table_is_stale(const struct live_table *table, size_t index);
