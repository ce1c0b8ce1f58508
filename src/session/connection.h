/* One target at run time: its demo, feed, capture and session, and what has been learnt of it by
 * detection or from the user. It is set up step by step, so a mistake shows before a port opens. */
#pragma once

#include "session/session.h"
#include "session/target.h"

/* It points into itself, so it cannot be moved. Each pointer is NULL until its step. */
struct connection {
    const struct target *target;
    const struct model *model; /* with the target's overrides */
    struct link_config link;   /* the target's, completed by the model */

    struct sim_server *demo;
    bool keeps_demo; /* it runs on while the connection is closed, as a projector would */
    struct feed *feed;
    struct session *session;
    bool lacks_thread; /* for the next session: see session_open() */

    struct model overridden;   /* what `model` points to */
    struct model demo_model;   /* a copy, which connection_change_line() leaves alone */
    const struct model *plain; /* without the overrides */
    const struct model *file;  /* as it was loaded; `plain` is this or its network form */
    bool is_form_settled;
    struct model *loaded; /* by connection_load_model() */
};

/* The target must outlive it. */
void connection_init(struct connection *connection, const struct target *target);
void connection_free(struct connection *connection);

/* These are for a connection that is not open. */

/* Borrows the model. */
void connection_use_model(struct connection *connection, const struct model *model);
bool connection_load_model(struct connection *connection, const char *name, struct error *error);
/* Of a model that has a network form: that one, or the serial one, which a bridge carries too. */
void connection_choose_form(struct connection *connection, bool is_network_form);
/* Where the address does not tell the form, listens for the unit's greeting. The model's controls
 * may be others afterwards. Does nothing the second time. */
void connection_settle_form(struct connection *connection);
void connection_set_line(struct connection *connection, struct line_settings line);
/* The same projector through another adapter. */
void connection_set_device(struct connection *connection, const char *path);

/* Starts the feed, the capture and the demo, and completes `link`. Needs a model. */
bool connection_prepare(struct connection *connection, struct error *error);
/* The same, then the session. It does not wait for the link, whose failures come in the feed. */
bool connection_open(struct connection *connection, struct error *error);
/* Changes the rate, the line or the terminator of an open connection, until it gets another model.
 * The port stays open. No other thread may be using the model. */
bool connection_change_line(struct connection *connection, const struct overrides *overrides,
                            struct error *error);
/* The latest known state, until the session runs or ends. Where it must be copied from another
 * thread, `copy` holds it; that starts as NULL, and the caller frees it. Needs a feed. */
const struct state *connection_state(const struct connection *connection, struct state **copy);
/* Keeps the feed, with the session's last records, results and state in it. */
void connection_end_session(struct connection *connection);
/* Ends the session, the demo and the feed, and keeps the address and the model. */
void connection_close(struct connection *connection);

/* "/dev/ttyUSB0 9600 8N1", "tcp://host:4352" or "DEMO (simulated)". `state` may be NULL. */
void connection_describe(struct buffer *out, const struct connection *connection,
                         const struct state *state);
/* The same as a capture's header. */
void connection_add_header(struct buffer *out, const struct connection *connection,
                           const struct state *state);
/* "9600 8N1, terminator CR". */
void connection_describe_line(struct buffer *out, const struct connection *connection);
/* For a simulator with the model's line and login. */
struct sim_options connection_sim_options(const struct connection *connection);
