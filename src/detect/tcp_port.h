/* Detection on one open TCP port: by its greeting, by a login that the client opens, or by probes
 * as through a serial bridge. */
#pragma once

#include "detect/detector.h"

struct tcp_port {
    struct link_config config;       /* with no login */
    struct candidates owners;        /* whose standard port this is, as they are on it */
    const struct candidate *greeter; /* whose greeting it sent, or NULL */
    bool has_spoken;                 /* unasked, if only with a greeting that no model has */
    bool is_unnamed; /* the greeter is known by a challenge alone, and this is not its port */
};

/* Each sets the detector's finding, or notes a failure. */

/* Tries the port's own models, and then all others. False after a wrong password, which is not
 * tried on another port because a unit may lock the user out. */
bool tcp_port_detect(struct detector *detector, struct tcp_port *port);
/* Tries just its own models, with no password and no patience. */
void tcp_port_check(struct detector *detector, struct tcp_port *port);

/* Whether a unit of that model is sent nothing over TCP, as failed logins count against it. */
bool tcp_port_spares(const struct model *model);
