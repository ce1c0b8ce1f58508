#include "ui/site/live_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* Each read is a visit: the port is closed in between, so a control system still gets in. */
#define POLL_INTERVAL (10 * SECOND)
#define RETRY_INTERVAL (30 * SECOND)
#define STALE_AGE (3 * POLL_INTERVAL)

struct sort_key {
    size_t index;
    double rank; /* goes before the text */
    const char *text;
};

void live_table_init(struct live_table *table, struct site *site)
{
    *table = (struct live_table){.site = site,
                                 .rows = xcalloc(site->count, sizeof *table->rows),
                                 .shown = xcalloc(site->count, sizeof *table->shown)};
    live_table_arrange(table);
}

void live_table_free(struct live_table *table)
{
    free(table->rows);
    free(table->shown);
}

static bool holds(const char *text, const char *part)
{
    return span_find(span_of(text), span_of(part), true) != SPAN_NOT_FOUND;
}

static bool matches(const struct site_row *row, const char *search)
{
    if (!*search || holds(row->room, search) || holds(buffer_text(&row->port), search) ||
        holds(buffer_text(&row->problem), search))
        return true;
    enum site_column end = site_row_lacks_values(row) ? SITE_COLUMN_POWER : SITE_COLUMN_COUNT;
    for (enum site_column column = 0; column < end; column++) {
        if (holds(site_row_cell(row, column).text, search))
            return true;
    }
    return false;
}

/* What needs a visit comes first: faults, then problems; the most lamp hours. */
static double rank_of(const struct site_row *row, enum site_column column)
{
    if (column == SITE_COLUMN_ERRORS)
        return site_row_has_fault(row) ? 0 : row->problem.size > 0 ? 1 : 2;
    const json_t *hours = site_row_value(row, role_name(ROLE_LAMP_HOURS));
    if (column == SITE_COLUMN_LAMP && json_is_number(hours))
        return -json_number_value(hours);
    return column == SITE_COLUMN_LAMP || site_row_cell(row, column).tone == TONE_ABSENT;
}

/* In any case, and with "room 9" before "room 10". */
static int compare_texts(const char *a, const char *b)
{
    static const char digits[] = "0123456789";
    for (; *a || *b; a++, b++) {
        size_t run_a = strspn(a, digits);
        size_t run_b = strspn(b, digits);
        if (run_a > 0 && run_b > 0 && run_a != run_b)
            return run_a < run_b ? -1 : 1;
        int difference = strncasecmp(a, b, 1);
        if (difference != 0)
            return difference;
    }
    return 0;
}

static int compare_keys(const void *first, const void *second)
{
    const struct sort_key *a = first;
    const struct sort_key *b = second;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    int difference = compare_texts(a->text, b->text);
    return difference != 0 ? difference : a->index < b->index ? -1 : 1;
}

void live_table_arrange(struct live_table *table)
{
    struct arena arena = {0};
    struct sort_key *keys = arena_array(&arena, table->site->count, sizeof *keys);
    size_t count = 0;
    for (size_t i = 0; i < table->site->count; i++) {
        const struct site_row *row = &table->site->rows[i];
        if (!matches(row, table->search.text))
            continue;
        keys[count] = (struct sort_key){.index = i, .text = ""};
        if (table->is_sorted) {
            keys[count].rank = rank_of(row, table->sort_column);
            keys[count].text = arena_text(&arena, site_row_cell(row, table->sort_column).text);
        }
        count++;
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++)
        table->shown[i] = keys[table->is_reversed ? count - 1 - i : i].index;
    table->shown_count = count;
    live_table_move(table, 0);
    arena_free(&arena);
}

size_t live_table_place(const struct live_table *table)
{
    for (size_t place = 0; place < table->shown_count; place++) {
        if (table->shown[place] == table->selected)
            return place;
    }
    return 0;
}

void live_table_move(struct live_table *table, long distance)
{
    long place = (long)live_table_place(table) + distance;
    if (table->shown_count > 0)
        table->selected = table->shown[int_clamp((int)place, 0, (int)table->shown_count - 1)];
}

void live_table_sort(struct live_table *table, enum site_column column)
{
    table->is_reversed = table->is_sorted && table->sort_column == column && !table->is_reversed;
    table->is_sorted = true;
    table->sort_column = column;
}

void live_table_sort_next(struct live_table *table)
{
    table->sort_column = table->is_sorted ? (table->sort_column + 1) % SITE_COLUMN_COUNT : 0;
    table->is_sorted = !table->is_sorted || table->sort_column != 0;
    table->is_reversed = false;
}

void live_table_note_result(struct live_table *table, size_t index)
{
    usec now = clock_now();
    usec pause = site_row_lacks_values(&table->site->rows[index]) ? RETRY_INTERVAL : POLL_INTERVAL;
    table->rows[index] = (struct live_row){
        .read_at = now, .due_at = table->site->units[index].is_login_refused ? NEVER : now + pause};
}

void live_table_refresh(struct live_table *table)
{
    for (size_t i = 0; i < table->site->count; i++)
        table->rows[i].due_at = table->rows[i].due_at == NEVER ? NEVER : LONG_AGO;
}

void live_table_forget_selected(struct live_table *table)
{
    table->rows[table->selected] = (struct live_row){LONG_AGO, LONG_AGO};
}

bool live_table_is_stale(const struct live_table *table, size_t index)
{
    return table->site->rows[index].state == SITE_ROW_RAN &&
           clock_now() - table->rows[index].read_at > STALE_AGE;
}
