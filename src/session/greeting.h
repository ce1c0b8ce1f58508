/* Tells a unit's own network port from a bridge to its serial port: only the first greets. */
#pragma once

#include "base/span.h"
#include "link/address.h"

/* Connects, listens for a few seconds at most, and hangs up. It sends nothing. True only if the
 * peer took the connection and did not send `greeting`. */
bool greeting_is_missing(const struct address *address, struct span greeting);
