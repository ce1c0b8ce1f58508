/* The projector that the user has chosen: a target, built from the command line and at most one
 * profile, and the connection to it. */
#pragma once

#include "commands/common/options.h"
#include "session/connection.h"

/* Owns all but the command line. It points into itself, so it cannot be moved. */
struct selection {
    const struct options *command_line;
    struct options options; /* those in effect: the command line's and the profile's */
    struct model *model;    /* the target's; may be NULL */
    struct target target;
    struct connection connection;
};

/* Call selection_free() whether or not it succeeds. */
bool selection_init(struct selection *selection, const struct options *command_line,
                    struct error *error);
/* Starts anew from the command line, with this port or profile in place of its own, or with NULL
 * the demo. Nothing of the earlier choice is kept, except on failure, which changes nothing. */
bool selection_change(struct selection *selection, const char *port, struct error *error);
void selection_free(struct selection *selection);
