/* The projector that the user has chosen: a target, built from the command line and at most one
 * profile, and the connection to it. */
#pragma once

#include "base/inifile.h"
#include "commands/common/options.h"
#include "session/connection.h"

/* Owns all but the command line. It points into itself, so it cannot be moved. */
struct selection {
    const struct options *command_line;
    struct options options; /* those in effect: the command line's and the profile's */
    struct model *model;    /* the target's; may be NULL */
    const char *profile;    /* as the file spells it; NULL for none */
    /* The first port or profile chosen, "" for the demo, or NULL. The command line's password is
     * for that one alone. */
    const char *first_choice;
    /* The user has gone on from a projector to another. From then on the command line's model and
     * line settings are for `first_choice` alone too. */
    bool has_moved;
    struct target target;
    struct connection connection;
};

/* Call selection_free() whether or not it succeeds. */
bool selection_init(struct selection *selection, const struct options *command_line,
                    struct error *error);
/* The same for one of a site's profiles, which must outlive it. Its own credentials and room go
 * before the command line's. `capture` may be NULL. */
bool selection_init_listed(struct selection *selection, const struct options *command_line,
                           const struct ini_section *profile, const char *capture,
                           struct error *error);
/* Makes `next` anew from the command line, with this port or profile in place of its own, or with
 * NULL the demo. It opens nothing. On success, pass `next` to selection_replace() or free it. */
bool selection_prepare(struct selection *next, const struct selection *present, const char *port,
                       bool is_move, struct error *error);
/* Takes over `next`. Nothing of the earlier choice is kept. */
void selection_replace(struct selection *selection, struct selection *next);
/* Fills empty `options` with those that reach the projector as the connection does now, on `port`,
 * after any detection or change of model or line. The connection must have its model. */
void selection_present_options(struct options *options, const struct selection *selection,
                               const char *port);
void selection_free(struct selection *selection);
