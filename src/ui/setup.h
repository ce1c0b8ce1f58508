/* From whatever the user gave to an open link: the port, the model, detection, the password. */
#ifndef UI_SETUP_H
#define UI_SETUP_H

#include "base/error.h"
#include "ui/screen.h"

/* Takes the next step: asks for a port, detects the model, or opens the connection. */
void setup_continue(struct app *app);
/* Starts showing a connection that has its feed. */
void setup_attach(struct app *app);
/* Cancels the open orders, closes the link, and tells how each write ended. No job may run. */
void setup_end_session(struct app *app);
/* Stops showing it. The trace stays. */
void setup_detach(struct app *app);
bool setup_require_link(const struct app *app, struct error *error);
bool setup_use_model(struct app *app, const char *name, struct error *error);
/* Goes on with the same projector, through the adapter at `path`. */
void setup_use_adapter(struct app *app, const char *path);

bool setup_wants_password(const struct state *state);
/* Asks when the link has just come to want one. */
void setup_check_password(struct app *app);

app_action setup_ask_password;
app_action setup_detect;
app_action setup_pick_model;
app_action setup_toggle_polling;

#endif
