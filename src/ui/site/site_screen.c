#include "ui/site/site_screen.h"

#include <signal.h>
#include <unistd.h>

#include "base/wakeup.h"
#include "commands/site/runner.h"
#include "commands/subcommand_list.h"
#include "ui/term/tty.h"

/* Hundreds of results can come within a second. */
#define FRAME_INTERVAL (100 * MILLISECOND)

enum {
    WHEEL_ROWS = 3
};

enum site_screen_end {
    SITE_SCREEN_GOES_ON,
    SITE_SCREEN_OPENS_ROW,
    SITE_SCREEN_QUITS,
};

static enum site_screen_end click(struct live_table *table, const struct key *key)
{
    size_t place = table->top + (size_t)(key->y - table->body.y);
    if (key->y == table->body.y - 1) {
        enum site_column column = SITE_COLUMN_COUNT - 1;
        while (column > 0 && key->x < table->column_x[column])
            column--;
        live_table_sort(table, column);
    } else if (rect_holds(table->body, key->x, key->y) && place < table->shown_count) {
        if (table->selected == table->shown[place])
            return SITE_SCREEN_OPENS_ROW;
        table->selected = table->shown[place];
    }
    return SITE_SCREEN_GOES_ON;
}

static long distance_of(const struct live_table *table, int code)
{
    const struct {
        int code;
        long distance;
    } moves[] = {
        {K_UP, -1},
        {K_DOWN, 1},
        {K_WHEEL_UP, -WHEEL_ROWS},
        {K_WHEEL_DOWN, WHEEL_ROWS},
        {K_PAGE_UP, -table->body.height},
        {K_PAGE_DOWN, table->body.height},
        {K_HOME, -SITE_MAX_UNITS},
        {K_END, SITE_MAX_UNITS},
    };
    for (size_t i = 0; i < COUNT_OF(moves); i++) {
        if (moves[i].code == code)
            return moves[i].distance;
    }
    return 0;
}

static enum site_screen_end take_key(struct live_table *table, const struct key *key)
{
    *table->failure.message = '\0';
    if (table->is_searching && field_edit(&table->search, key))
        return SITE_SCREEN_GOES_ON;
    bool has_search = table->is_searching || *table->search.text;
    switch (key->code) {
    case K_ENTER:
        table->is_searching = false;
        return table->shown_count > 0 ? SITE_SCREEN_OPENS_ROW : SITE_SCREEN_GOES_ON;
    case K_CLICK:
        return click(table, key);
    case K_F10:
    case 'q':
        return SITE_SCREEN_QUITS;
    case K_CONTROL('C'):
    case K_ESCAPE:
        table->search = (struct text_field){0};
        table->is_searching = false;
        return has_search || key->code == K_ESCAPE ? SITE_SCREEN_GOES_ON : SITE_SCREEN_QUITS;
    case '/':
        table->is_searching = true;
        break;
    case K_TAB:
        table->is_searching = false;
        break;
    case 's':
        live_table_sort_next(table);
        break;
    case 'S':
        table->is_reversed = !table->is_reversed;
        break;
    case 'r':
        live_table_refresh(table);
        break;
    case K_CONTROL('L'):
        tty_repaint();
        break;
    case K_CONTROL('Z'):
        tty_suspend();
        break;
    default:
        live_table_move(table, distance_of(table, key->code));
    }
    return SITE_SCREEN_GOES_ON;
}

/* True if a row has a new result. */
static bool poll_site(struct live_table *table, struct site_runner *runner)
{
    bool has_news = false;
    for (size_t i = 0; i < table->site->count; i++) {
        if (table->rows[i].due_at <= clock_now())
            site_runner_add(runner, i);
    }
    for (size_t index = 0; site_runner_advance(runner, &index); has_news = true)
        live_table_note_result(table, index);
    return has_news;
}

static enum site_screen_end run(struct live_table *table, struct site_runner *runner, int *ended_by)
{
    enum site_screen_end end = SITE_SCREEN_GOES_ON;
    /* The ages count in seconds, and rows fall due no more exactly than that. */
    usec draw_at = LONG_AGO;
    while (end == SITE_SCREEN_GOES_ON && !*ended_by) {
        if (poll_site(table, runner))
            draw_at = usec_min(draw_at, clock_now() + FRAME_INTERVAL);
        if (clock_now() >= draw_at) {
            live_table_arrange(table);
            site_screen_draw(table);
            draw_at = clock_now() + SECOND;
        }
        struct pollfd sources[] = {{STDIN_FILENO, POLLIN, 0},
                                   {tty_signal_descriptor(), POLLIN, 0},
                                   {site_runner_descriptor(runner), POLLIN, 0}};
        poll(sources, COUNT_OF(sources), clock_poll_timeout(usec_min(draw_at, keys_deadline())));
        if (sources[1].revents) {
            *ended_by = tty_take_signals();
            draw_at = LONG_AGO;
        }
        if (sources[0].revents & (POLLHUP | POLLERR | POLLNVAL))
            *ended_by = SIGHUP;
        for (struct key key; !*ended_by && end == SITE_SCREEN_GOES_ON && keys_next(&key, false);) {
            end = take_key(table, &key);
            live_table_arrange(table);
            draw_at = LONG_AGO;
        }
    }
    return end;
}

bool site_screen_run(struct live_table *table, int *ended_by)
{
    const char *words[] = {subcommand_status.name};
    struct wakeup cancel;
    wakeup_open(&cancel);
    tty_open();
    keys_open();
    draw_open();
    struct site_runner *runner = site_runner_new(
        table->site, (struct site_order){&subcommand_status, .words = {words, 1}}, cancel.read_fd);
    enum site_screen_end end = run(table, runner, ended_by);
    wakeup_signal(&cancel);
    site_runner_free(runner);
    keys_close();
    tty_close();
    wakeup_close(&cancel);
    return end == SITE_SCREEN_OPENS_ROW && !*ended_by;
}
