/* From the options to a running session: the port, the model, the password, the demo, the capture.
 * Both front ends build one step by step, so that a mistake is found before any port is opened. */
#ifndef JOBS_CONNECTION_H
#define JOBS_CONNECTION_H

#include "engine/session.h"
#include "jobs/options.h"
#include "sim/server.h"

/* Owns everything but the command line. Each pointer is NULL until its step. */
struct connection {
    const struct options *command_line;
    const struct options *options; /* those in effect: the command line and at most one profile */
    struct options *own_options;   /* what `options` points to, unless it is borrowed */
    bool has_address;
    bool is_demo;
    struct link_config link; /* its line and login are filled in with the model */
    struct model *model;
    struct sim_server *demo;
    struct feed *feed;
    struct session *session;
};

/* Takes the port, the model and the password from the command line and from the profile that it
 * names, where they are given. Call connection_free() whether or not it succeeds. */
bool connection_init(struct connection *connection, const struct options *command_line,
                     struct error *error);
void connection_free(struct connection *connection);

/* These are for a connection that is not open. */
/* Starts anew from the command line, with this port or profile in place of its own; NULL for none.
 * Nothing of the port before is kept, except on failure, which changes nothing. */
bool connection_set_port(struct connection *connection, const char *port, struct error *error);
/* The same projector through another adapter: all else stays. */
void connection_set_device(struct connection *connection, const char *path);
/* With --baud, --line, --eol and --timeout applied. */
bool connection_set_model(struct connection *connection, const char *name, struct error *error);
/* Chooses the simulator, and the default model unless there is one. */
bool connection_set_demo(struct connection *connection, struct error *error);

/* --baud, --line, --eol and --timeout. */
void connection_apply_overrides(struct model *model, const struct options *options);

/* Starts the feed, the capture and the demo, and settles `link`. Needs a model and a port. */
bool connection_prepare(struct connection *connection, struct error *error);
/* The same, then the session. False only for a wrong call: the link's fate comes in the feed. */
bool connection_open(struct connection *connection, struct error *error);
/* Leaves the feed, with whatever the session had still to tell. */
void connection_end_session(struct connection *connection);
/* Ends the session, the demo and the feed, and keeps the port and the model. */
void connection_close(struct connection *connection);

/* "/dev/ttyUSB0 9600 8N1", "tcp://host:4352" or "DEMO (simulated)". `state` may be NULL. */
void connection_describe(struct buffer *out, const struct connection *connection,
                         const struct state *state);
/* --state, --speed and --fault, with the model's line and login. It borrows from the options. */
struct sim_options connection_sim_options(const struct connection *connection);

#endif
