/* Draws the live table of a site, and below it the whole of the selected row. */
#include "base/text.h"
#include "ui/site/site_screen.h"

enum {
    DETAIL_ROWS = 4,
    MARK_WIDTH = 3,
    GUTTER = 2,
    NARROWEST_NAME = 10,
    NARROWEST_ERRORS = 14,
    WIDEST_VALUE = 14,
};

/* The name and the model share what the values leave. */
static void measure(const struct live_table *table, int width, int widths[SITE_COLUMN_COUNT])
{
    int spare = width - MARK_WIDTH - NARROWEST_ERRORS;
    for (enum site_column column = 0; column < SITE_COLUMN_ERRORS; column++) {
        int needed = text_width(site_column_titles[column]) + 1;
        for (size_t i = 0; i < table->site->count; i++)
            needed = int_max(needed, text_width(site_row_cell(&table->site->rows[i], column).text));
        widths[column] = column < SITE_COLUMN_POWER ? needed : int_min(needed, WIDEST_VALUE);
        spare -= widths[column] + GUTTER;
    }
    for (; spare < 0; spare++) {
        int *wider =
            &widths[widths[SITE_COLUMN_NAME] > widths[SITE_COLUMN_MODEL] ? SITE_COLUMN_NAME
                                                                         : SITE_COLUMN_MODEL];
        if (*wider <= NARROWEST_NAME)
            break;
        --*wider;
    }
    widths[SITE_COLUMN_ERRORS] = NARROWEST_ERRORS + spare;
}

static void draw_titles(struct live_table *table, struct pen *pen, const int *widths)
{
    pen->x = MARK_WIDTH;
    for (enum site_column column = 0; column < SITE_COLUMN_COUNT; column++) {
        bool is_sorted = table->is_sorted && table->sort_column == column;
        LOCAL_TEXT(title) =
            xasprintf("%s%s", site_column_titles[column],
                      is_sorted ? glyph(table->is_reversed ? GLYPH_UP : GLYPH_DOWN) : "");
        table->column_x[column] = pen->area.x + pen->x;
        pen_fit(pen, STYLE_KEY, title, widths[column] + GUTTER);
    }
}

static void draw_row(const struct live_table *table, size_t index, struct pen *pen,
                     const int *widths)
{
    const struct site_row *row = &table->site->rows[index];
    bool is_stale = live_table_is_stale(table, index);
    bool has_fault = site_row_has_fault(row);
    pen_put(pen, STYLE_ACCENT, index == table->selected ? glyph(GLYPH_POINTER) : " ");
    pen_put(pen, has_fault ? STYLE_BAD : STYLE_BUSY,
            has_fault                           ? "! "
            : is_stale || row->problem.size > 0 ? "? "
                                                : "  ");
    for (enum site_column column = 0; column < SITE_COLUMN_COUNT; column++) {
        if (column == SITE_COLUMN_POWER && site_row_lacks_values(row)) {
            bool has_run = row->state == SITE_ROW_RAN;
            pen_fit(pen, has_run ? STYLE_BUSY : STYLE_FAINT,
                    has_run ? buffer_text(&row->problem) : "reading", pen->area.width - pen->x);
            return;
        }
        struct cell cell = site_row_cell(row, column);
        cell.is_stale = is_stale && column >= SITE_COLUMN_POWER;
        pen_fit(pen,
                column == SITE_COLUMN_NAME && index == table->selected ? STYLE_SELECTED
                                                                       : style_of_cell(&cell),
                cell.text, widths[column]);
        pen->x += GUTTER;
    }
}

static void draw_rows(struct live_table *table, struct rect box)
{
    struct rect inside = rect_inset(box, 1, 1);
    int widths[SITE_COLUMN_COUNT];
    struct pen pen = pen_in(inside);
    table->body =
        (struct rect){inside.x, inside.y + 1, inside.width, int_max(inside.height - 1, 1)};
    int place = (int)live_table_place(table);
    int top = int_min((int)table->top, int_max((int)table->shown_count - table->body.height, 0));
    table->top = (size_t)int_clamp(top, place - table->body.height + 1, place);
    measure(table, inside.width, widths);
    draw_box(box, STYLE_ACCENT);
    draw_titles(table, &pen, widths);
    for (size_t i = table->top; i < table->shown_count && pen.y < inside.height; i++) {
        pen_next_row(&pen);
        draw_row(table, table->shown[i], &pen, widths);
    }
    draw_scrollbar(box, (long)table->top, table->body.height, (long)table->shown_count);
    if (!table->is_searching && !*table->search.text)
        return;
    pen = pen_on_top(box);
    pen_printf(&pen, STYLE_KEY, " %zu of %zu match: ", table->shown_count, table->site->count);
    if (table->is_searching)
        field_draw(&table->search, &pen, false);
    else
        pen_put(&pen, STYLE_PLAIN, table->search.text);
    pen_put(&pen, STYLE_PLAIN, " ");
}

static void draw_errors(struct pen *pen, const struct site_row *row)
{
    LOCAL_BUFFER(errors);
    site_row_add_fault(&errors, row);
    pen_put(pen, STYLE_BAD, "Fault: ");
    pen_wrap(pen, STYLE_BAD, buffer_text(&errors));
    pen_next_row(pen);
}

static void draw_detail(const struct live_table *table, struct rect area)
{
    const struct site_row *row = &table->site->rows[table->selected];
    const struct live_row *times = &table->rows[table->selected];
    struct pen pen = pen_in(area);
    if (table->shown_count == 0) {
        pen_put(&pen, STYLE_PLAIN, "No projector matches. Esc shows them all.");
        return;
    }
    pen_put(&pen, STYLE_STRONG, *row->room ? row->room : row->name);
    pen_printf(&pen, STYLE_PLAIN, "  %s  %s", buffer_text(&row->model), buffer_text(&row->port));
    if (row->state == SITE_ROW_RAN && times->read_at > LONG_AGO)
        pen_printf(&pen, STYLE_FAINT, "  %s %ld s ago",
                   site_row_lacks_values(row) ? "tried" : "read",
                   (long)((clock_now() - times->read_at) / SECOND));
    pen_next_row(&pen);
    if (*table->failure.message) {
        pen_wrap(&pen, STYLE_BAD, table->failure.message);
        return;
    }
    if (site_row_has_fault(row))
        draw_errors(&pen, row);
    if (times->due_at == NEVER) {
        pen_put(&pen, STYLE_BUSY, "It is not tried again. Enter asks for its password.");
        pen_next_row(&pen);
    }
    pen_wrap(&pen, STYLE_BUSY, buffer_text(&row->problem));
}

static void draw_header(const struct live_table *table, struct rect area)
{
    LOCAL_BUFFER(tally);
    struct pen pen = pen_in(area);
    site_rows_add_tally(&tally, table->site->rows, table->site->count);
    LOCAL_BUFFER(demo_note);
    site_add_demo_note(&demo_note, table->site);
    LOCAL_TEXT(title) = xasprintf(" Site: %s   %s", table->site->title, buffer_text(&demo_note));
    pen_fit(&pen, STYLE_BAR, title, area.width - text_width(buffer_text(&tally)) - 3);
    pen_printf(&pen, STYLE_BAR, "  %s ", buffer_text(&tally));
}

static void draw_bar(const struct live_table *table, struct rect area)
{
    static const char *const usual[][2] = {
        {"Enter", "Console"}, {"/", "Search"}, {"s", "Sort"}, {"S", "Reverse"},
        {"r", "Read now"},    {"F10", "Quit"}, {NULL, NULL},
    };
    static const char *const searching[][2] = {
        {"Enter", "Console"}, {"Tab", "Keep the search"}, {"Esc", "Show all"}, {"F10", "Quit"},
        {NULL, NULL},
    };
    struct pen pen = pen_in(area);
    for (const char *const(*hint)[2] = table->is_searching ? searching : usual; **hint; hint++) {
        pen_put(&pen, STYLE_STRONG, (*hint)[0]);
        pen_printf(&pen, STYLE_BAR, " %s  ", (*hint)[1]);
    }
    pen_repeat(&pen, STYLE_BAR, " ", area.width - pen.x);
}

void site_screen_draw(struct live_table *table)
{
    struct rect window = draw_begin();
    int box_height = int_max(window.height - 2 - DETAIL_ROWS, 4);
    draw_header(table, (struct rect){0, 0, window.width, 1});
    draw_rows(table, (struct rect){0, 1, window.width, box_height});
    draw_detail(table, (struct rect){1, 1 + box_height, window.width - 2, DETAIL_ROWS});
    draw_bar(table, (struct rect){0, window.height - 1, window.width, 1});
    draw_end();
}
