/* The projector as the panes see it: what is known of it, and the user's orders to it. */
#pragma once

#include "session/connection.h"
#include "ui/projector/orders.h"
#include "ui/projector/repeat.h"
#include "ui/projector/round_trips.h"
#include "ui/projector/undo.h"

enum view_mode {
    MODE_LIVE,
    MODE_TAP,
    MODE_REPLAY,
};

/* Part of a view, which keeps it up to date. It belongs to the main thread. */
struct ui_projector {
    struct shell *shell;
    enum view_mode mode;
    /* Detection runs while `state` is NULL, and has the connection to itself until it ends. */
    struct connection *connection;
    const struct state *state; /* NULL until there is a model and an open connection */
    usec now;                  /* on the state's clock, which in a replay is the capture's */
    bool is_paused;            /* no polls are sent */
    /* By control index, in MODE_LIVE. A pane sets it for each value that it draws, and those
     * controls are polled. */
    bool *is_shown;
    bool was_link_bad;
    uint64_t link_recoveries;
    struct round_trips round_trips;
    struct user_orders orders;
    struct undo_stack undo;
    struct repeat repeat;
};
