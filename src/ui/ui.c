#include "ui/ui.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "ui/console/console.h"
#include "ui/console/editor.h"
#include "ui/shell/connect.h"
#include "ui/shell/input.h"
#include "ui/shell/quit.h"
#include "ui/shell/shell.h"
#include "ui/site/site_screen.h"
#include "ui/term/tty.h"

/* The shortest time between two redraws, except that a key is answered at once. */
#define FRAME_INTERVAL (40 * MILLISECOND)

enum {
    MAX_KEYS_AT_ONCE = 4096,
    MAX_EMPTY_READS = 100,
};

enum poll_source {
    SOURCE_KEYS,
    SOURCE_SIGNALS,
    SOURCE_FEED,
    SOURCE_WORKER,
    SOURCE_COUNT,
};

bool ui_check(struct error *error)
{
    return tty_check(error);
}

static void draw(struct shell *shell)
{
    view_follow_selection(shell->view);
    shell->needs_draw = false;
    shell->draw_at = NEVER;
    screen_draw(shell);
    feed_reader_watch_shown(shell->view);
    shell->drawn_at = clock_now();
}

static void take_keys(struct shell *shell, bool was_readable)
{
    struct key key;
    size_t count = 0;
    for (; count < MAX_KEYS_AT_ONCE && !shell->is_quitting &&
           keys_next(&key, shell->screen.focus == PANE_CONSOLE && !shell->dialogs);
         count++) {
        /* The keys before a click may have moved the hotspots. */
        if (key.code == K_CLICK && shell->needs_draw)
            draw(shell);
        input_key(shell, &key);
        shell->drawn_at = LONG_AGO;
    }
    shell->has_more_keys = count == MAX_KEYS_AT_ONCE;
    /* A terminal that has gone may be readable for ever, with nothing to read. */
    shell->empty_reads = was_readable && !keys_have_come() ? shell->empty_reads + 1 : 0;
    if (shell->empty_reads > MAX_EMPTY_READS)
        shell->ended_by = SIGHUP;
}

static void update_view(struct shell *shell)
{
    view_update(shell->view);
    screen_keep_focus_valid(shell);
    if (shell->projector->state &&
        message_expiry_has_passed(shell->projector, &shell->message.cause))
        shell->needs_draw |= shell_dismiss_message(shell);
}

static void run_one_turn(struct shell *shell)
{
    struct pollfd sources[SOURCE_COUNT] = {
        [SOURCE_KEYS] = {STDIN_FILENO, POLLIN, 0},
        [SOURCE_SIGNALS] = {tty_signal_descriptor(), POLLIN, 0},
        [SOURCE_FEED] = {view_descriptor(shell->view), POLLIN, 0},
        [SOURCE_WORKER] = {job_thread_descriptor(shell), POLLIN, 0},
    };
    usec deadline = usec_min(shell->needs_draw ? shell->drawn_at + FRAME_INTERVAL : shell->draw_at,
                             shell->has_more_keys ? LONG_AGO : keys_deadline());
    poll(sources, SOURCE_COUNT, clock_poll_timeout(usec_min(deadline, view_deadline(shell->view))));
    if (sources[SOURCE_SIGNALS].revents) {
        shell->ended_by = tty_take_signals();
        shell->needs_draw = true;
    }
    if (sources[SOURCE_KEYS].revents & (POLLHUP | POLLERR | POLLNVAL))
        shell->ended_by = SIGHUP;
    if (shell->ended_by)
        return;
    /* First, so that a command's frames stand above its output in the trace. */
    update_view(shell);
    if (sources[SOURCE_WORKER].revents)
        job_thread_service(shell);
    if (sources[SOURCE_KEYS].revents || shell->has_more_keys || clock_now() >= keys_deadline())
        take_keys(shell, sources[SOURCE_KEYS].revents != 0);
    quit_check(shell);
    if (shell->is_quitting)
        return;
    console_advance(shell);
    shell->needs_draw |= clock_now() >= shell->draw_at;
    if (shell->needs_draw && clock_now() >= shell->drawn_at + FRAME_INTERVAL)
        draw(shell);
}

/* Stops all sending first, and then gives the terminal back, since a command may be slow to end. */
static void shut_down(struct shell *shell)
{
    shell->is_quitting = true;
    job_thread_cancel(shell);
    if (shell->projector->state && shell->projector->mode == MODE_LIVE)
        session_cancel_all(shell->projector->connection->session);
    keys_close();
    tty_close();
    job_thread_finish(shell);
    view_end_session(shell->view);
    shell_drop_waiting_lines(shell);
    exit_report_print(&shell->exit_report);
    dialog_discard_all(shell);
    editor_close();
    view_close(shell->view);
    memory_wipe(shell, sizeof *shell);
    free(shell);
}

/* Returns the signal that ended it, or 0. */
static int run(struct view_source source, bool returns_to_site)
{
    struct shell *shell = xcalloc(1, sizeof *shell);
    shell->returns_to_site = returns_to_site;
    shell->view = view_open(shell, source);
    shell->projector = &shell->view->projector;
    shell->screen.focus = screen_default_focus(shell);
    shell->screen.front = PANE_KEYPAD;
    console_open(shell);
    tty_open();
    keys_open();
    draw_open();
    shell->screen.window = draw_begin();
    if (shell->projector->connection->feed)
        view_attach(shell->view);
    else if (shell->projector->mode == MODE_LIVE)
        connect_continue(shell);
    update_view(shell);
    draw(shell);
    shell->drawn_at = LONG_AGO;
    while (!shell->is_quitting && !shell->ended_by)
        run_one_turn(shell);
    int ended_by = shell->ended_by;
    shut_down(shell);
    return ended_by;
}

static bool run_console(struct selection *selection, bool returns_to_site, int *ended_by,
                        struct error *error)
{
    struct connection *connection = &selection->connection;
    if (connection->target->has_address && connection->model && !connection_open(connection, error))
        return false;
    *ended_by = run((struct view_source){MODE_LIVE, selection, NULL, ""}, returns_to_site);
    return true;
}

bool ui_run_console(struct selection *selection, int *ended_by, struct error *error)
{
    return run_console(selection, false, ended_by, error);
}

void ui_run_site(struct site *site, int *ended_by)
{
    struct live_table table;
    live_table_init(&table, site);
    while (!*ended_by && site_screen_run(&table, ended_by)) {
        struct selection *selection = &site->units[table.selected].selection;
        bool ok = run_console(selection, true, ended_by, &table.failure);
        if (!site_restore_unit(site, table.selected, &table.failure) || !ok)
            continue;
        live_table_forget_selected(&table);
    }
    live_table_free(&table);
}

void ui_run_tap(struct selection *selection, const struct address *address, int *ended_by)
{
    *ended_by = run((struct view_source){MODE_TAP, selection, NULL, ADDRESS_TEXT(address)}, false);
}

void ui_run_replay(struct selection *selection, struct replay *replay, const char *path,
                   int *ended_by)
{
    *ended_by = run((struct view_source){MODE_REPLAY, selection, replay, path}, false);
}
