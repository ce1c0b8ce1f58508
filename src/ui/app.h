/* Everything that the screen knows. It belongs to the main thread; each part is its module's own.
 */
#ifndef UI_APP_H
#define UI_APP_H

#include "capture/replay.h"
#include "ui/adapter_offer.h"
#include "ui/alert.h"
#include "ui/console/console.h"
#include "ui/dialog.h"
#include "ui/feed_reader.h"
#include "ui/header.h"
#include "ui/orders.h"
#include "ui/panes/keypad.h"
#include "ui/panes/settings.h"
#include "ui/quit.h"
#include "ui/screen.h"
#include "ui/trace/view.h"
#include "ui/worker.h"

enum mode {
    MODE_LIVE,
    MODE_TAP,
    MODE_REPLAY,
};

struct app {
    enum mode mode;
    /* While `state` is NULL and a job runs, the job is detecting and the connection is its own. */
    struct connection *connection; /* the selection's */
    struct selection *selection;
    struct replay *replay;
    const char *source; /* the tap's address, or the capture's path */

    const struct state *state;        /* NULL until there is a model and an open connection */
    struct state *live_state;         /* what `state` points to, except in a replay */
    usec now;                         /* on the state's clock */
    bool has_followed_capture_option; /* from then on, the user starts and stops captures */
    bool is_paused;
    bool has_asked_password; /* since the link last wanted one */
    bool has_tried_password; /* in the last detection, which forgets a wrong one */
    char *capture_path;      /* of the running capture, else NULL */

    bool needs_draw;
    usec draw_at; /* when something on the screen runs out */
    bool is_quitting;
    bool has_prefix;      /* the key before was Ctrl-X */
    bool was_interrupted; /* the key before was a Ctrl-C with nothing to end */

    struct screen screen;
    struct feed_reader feed_reader;
    struct header header;
    struct alert alert;
    struct link_history link_history;
    struct swap swap;
    struct quit quit;
    struct dialog *dialogs; /* the first is shown, and the others wait */
    struct answer_tail answer_tail;
    struct orders orders;
    struct worker *worker; /* NULL while no job runs */
    int status_scroll;
    struct keypad keypad;
    struct settings settings;
    struct scrollback scrollback;
    struct trace_view trace;
    struct console console;
};

#endif
