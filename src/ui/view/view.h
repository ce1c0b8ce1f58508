/* One projector on the screen: its connection, state, orders, trace and panes. It reaches the
 * shell through services.h alone. */
#pragma once

#include "commands/common/selection.h"
#include "ui/trace/trace.h"
#include "ui/view/adapter_offer.h"
#include "ui/view/feed_reader.h"
#include "ui/view/password_prompt.h"
#include "ui/view/recording.h"

/* In the order that Tab takes. Those between the status and the console share the space beside the
 * status. The console's line is drawn inside the trace's box. */
enum pane_id {
    PANE_STATUS,
    PANE_KEYPAD,
    PANE_SETTINGS,
    PANE_FAVOURITES,
    PANE_CONSOLE,
    PANE_TRACE,
    PANE_COUNT,
};

/* What a view shows. It borrows all of this. */
struct view_source {
    enum view_mode mode;
    struct selection *selection;
    struct replay *replay; /* in MODE_REPLAY */
    const char *name;      /* the tap's address, or the capture's path */
};

struct view {
    struct view_source source;
    struct ui_projector projector;
    struct state *live_state; /* what `projector.state` points to, except in a replay */
    char detected_port[288];  /* for the header, while detection has the connection */
    struct feed_reader feed_reader;
    struct adapter_offer adapter_offer;
    struct password_prompt password_prompt;
    struct recording recording;
    struct pane panes[PANE_COUNT];
};

struct view *view_open(struct shell *shell, struct view_source source);
/* Call view_end_session() first. The connection stays the selection's. */
void view_close(struct view *view);

/* Starts showing the connection, which must have its feed. */
void view_attach(struct view *view);
/* Cancels the open orders, closes the link, and says how each write ended. No command may run. */
void view_end_session(struct view *view);
/* The same, and then closes the connection. Only the trace stays on the screen. */
void view_disconnect(struct view *view);

/* Call view_update() when the descriptor, which may be -1, is readable, and by the deadline. */
int view_descriptor(const struct view *view);
usec view_deadline(const struct view *view);
void view_update(struct view *view);
/* In a replay, moves the state and the clock to the selected frame. Call it before drawing. */
void view_follow_selection(struct view *view);

/* Changes the rate, the line or the terminator. No command may run. */
bool view_change_line(struct view *view, const struct overrides *overrides, struct error *error);
void view_toggle_polling(struct view *view);
