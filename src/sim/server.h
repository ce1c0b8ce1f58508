/* Puts a simulated projector on a link, in a thread of its own. A request passes through:
 *
 *   server.c     the thread, and all the I/O
 *   cable.c      the time that bytes take, and the faults of a cable, adapter or bridge
 *   projector.c  finds the request in the bytes, and builds the reply
 *   state.c      carries it out, on power_cycle.c and value_store.c
 */
#pragma once

#include "link/link.h"
#include "model/model.h"

struct sim_options {
    struct link_config link; /* where to listen, the line, and the login to demand */
    const char *state;       /* as --state takes it; NULL for standby */
    double speed;
    const char *const *faults; /* as --fault takes them */
    size_t fault_count;
};

struct sim_server;

/* Whether the state and the faults are ones that this model has. The error lists those. */
bool sim_options_check(const struct sim_options *options, const struct model *model,
                       struct error *error);
/* NULL on failure. The model must outlive the server. */
struct sim_server *sim_server_start(const struct model *model, const struct sim_options *options,
                                    struct error *error);
/* What a client connects to. */
const struct address *sim_server_address(const struct sim_server *server);
void sim_server_stop(struct sim_server *server);
