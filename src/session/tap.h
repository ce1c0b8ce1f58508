/* Stands between a control system and the projector, in a thread of its own. It forwards every
 * byte at once and unchanged, and tells the connection's feed what it sees. */
#pragma once

#include "session/connection.h"

struct tap;

/* Listens for the control system at `side`. Call connection_prepare() first; the connection must
 * outlive the tap. NULL on failure. */
struct tap *tap_open(const struct connection *connection, const struct address *side,
                     struct error *error);
/* What the control system connects to. */
const struct address *tap_address(const struct tap *tap);
void tap_stop(struct tap *tap);
