#include "ui/ui.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "ui/app.h"
#include "ui/input.h"
#include "ui/setup.h"
#include "ui/term/tty.h"

/* However fast frames come, the terminal gets no more than this. A key is answered at once. */
#define FRAME_INTERVAL (40 * MILLISECOND)

enum {
    MAX_KEYS_AT_ONCE = 4096,
    MAX_EMPTY_READS = 100,
};

enum source {
    SOURCE_KEYS,
    SOURCE_SIGNALS,
    SOURCE_FEED,
    SOURCE_WORKER,
    SOURCE_COUNT,
};

struct loop {
    struct app *app;
    usec drawn_at;
    unsigned empty_reads;
    bool has_more_keys;
    int ended_by;
};

bool ui_check(struct error *error)
{
    return tty_check(error);
}

static void show_selected_moment(struct app *app)
{
    size_t index = trace_selected(app);
    index = index == NO_ENTRY ? 0 : index;
    app->state = replay_state(app->replay, index);
    app->now = replay_record(app->replay, index)->time;
}

static void draw(struct loop *loop)
{
    struct app *app = loop->app;
    if (app->replay)
        show_selected_moment(app);
    app->needs_draw = false;
    app->draw_at = NEVER;
    screen_draw(app);
    feed_reader_watch_shown(app);
    loop->drawn_at = clock_now();
}

static void take_keys(struct loop *loop, bool was_readable)
{
    struct app *app = loop->app;
    struct key key;
    size_t count = 0;
    for (; count < MAX_KEYS_AT_ONCE && !app->is_quitting &&
           keys_next(&key, app->screen.focus == PANE_CONSOLE && !app->dialogs);
         count++) {
        /* A click is on the screen as the keys before it have left it. */
        if (key.code == K_CLICK && app->needs_draw)
            draw(loop);
        input_key(app, &key);
        loop->drawn_at = LONG_AGO;
    }
    loop->has_more_keys = count == MAX_KEYS_AT_ONCE;
    /* A terminal that has gone may be readable for ever, with nothing to read. */
    loop->empty_reads = was_readable && !keys_have_come() ? loop->empty_reads + 1 : 0;
    if (loop->empty_reads > MAX_EMPTY_READS)
        loop->ended_by = SIGHUP;
}

static usec next_deadline(const struct loop *loop)
{
    const struct app *app = loop->app;
    usec deadline = usec_min(app->needs_draw ? loop->drawn_at + FRAME_INTERVAL : app->draw_at,
                             loop->has_more_keys ? LONG_AGO : keys_deadline());
    deadline = usec_min(deadline, swap_deadline(&app->swap));
    return app->live_state ? usec_min(deadline, app->feed_reader.due_at) : deadline;
}

static void follow_link(struct app *app)
{
    if (!app->live_state)
        return;
    feed_reader_run(app);
    cause_follow_link(app);
    alert_check(app);
    swap_check(app);
}

static void turn(struct loop *loop)
{
    struct app *app = loop->app;
    struct pollfd sources[SOURCE_COUNT] = {
        [SOURCE_KEYS] = {STDIN_FILENO, POLLIN, 0},
        [SOURCE_SIGNALS] = {tty_signal_descriptor(), POLLIN, 0},
        [SOURCE_FEED] = {app->live_state ? feed_descriptor(app->connection->feed) : -1, POLLIN, 0},
        [SOURCE_WORKER] = {worker_descriptor(app), POLLIN, 0},
    };
    poll(sources, SOURCE_COUNT, clock_poll_timeout(next_deadline(loop)));
    if (sources[SOURCE_SIGNALS].revents) {
        loop->ended_by = tty_take_signals();
        app->needs_draw = true;
    }
    if (sources[SOURCE_KEYS].revents & (POLLHUP | POLLERR | POLLNVAL))
        loop->ended_by = SIGHUP;
    if (loop->ended_by)
        return;
    /* The frames of a job come before what it says of them. */
    follow_link(app);
    if (sources[SOURCE_WORKER].revents)
        worker_service(app);
    if (sources[SOURCE_KEYS].revents || loop->has_more_keys || clock_now() >= keys_deadline())
        take_keys(loop, sources[SOURCE_KEYS].revents != 0);
    quit_check(app);
    if (app->is_quitting)
        return;
    console_advance(app);
    app->needs_draw |= clock_now() >= app->draw_at;
    if (app->needs_draw && clock_now() >= loop->drawn_at + FRAME_INTERVAL)
        draw(loop);
}

static struct app *app_new(enum mode mode, struct selection *selection, const char *source)
{
    struct app *app = xcalloc(1, sizeof *app);
    app->mode = mode;
    app->selection = selection;
    app->connection = &selection->connection;
    app->source = source;
    app->screen.focus = mode == MODE_LIVE ? PANE_CONSOLE : PANE_TRACE;
    app->screen.front = PANE_KEYPAD;
    app->trace.is_browsing = mode == MODE_REPLAY;
    return app;
}

/* Frees the app, and returns the signal that ended it, or 0. */
static int run(struct app *app)
{
    struct loop loop = {.app = app};
    console_open(app);
    tty_open();
    keys_open();
    draw_open();
    app->screen.window = draw_begin();
    if (app->connection->feed)
        setup_attach(app);
    else if (app->mode == MODE_LIVE)
        setup_continue(app);
    follow_link(app);
    draw(&loop);
    loop.drawn_at = LONG_AGO;
    while (!app->is_quitting && !loop.ended_by)
        turn(&loop);

    /* Nothing more may be sent. Then the terminal, since a job may be slow to end. */
    app->is_quitting = true;
    worker_cancel(app);
    if (app->state && app->mode == MODE_LIVE)
        session_cancel_all(app->connection->session);
    keys_close();
    tty_close();
    worker_finish(app);
    setup_end_session(app);
    console_drop_queue(app);
    quit_print(&app->quit);
    setup_detach(app);
    dialog_discard_all(app);
    console_close(app);
    scrollback_clear(&app->scrollback);
    free(app->capture_path);
    memory_wipe(app, sizeof *app);
    free(app);
    return loop.ended_by;
}

bool ui_run_console(struct selection *selection, int *ended_by, struct error *error)
{
    struct connection *connection = &selection->connection;
    if (connection->target->has_address && connection->model && !connection_open(connection, error))
        return false;
    *ended_by = run(app_new(MODE_LIVE, selection, ""));
    return true;
}

void ui_run_tap(struct selection *selection, const struct address *address, int *ended_by)
{
    *ended_by = run(app_new(MODE_TAP, selection, ADDRESS_TEXT(address)));
}

void ui_run_replay(struct selection *selection, struct replay *replay, const char *path,
                   int *ended_by)
{
    struct app *app = app_new(MODE_REPLAY, selection, path);
    app->replay = replay;
    *ended_by = run(app);
}
