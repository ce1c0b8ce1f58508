/* While the link waits for a port that is gone, this looks for a different
 * adapter to offer. It opens nothing. Start with {0}. */
#pragma once

#include "base/clock.h"
#include "link/serial/adapter.h"

struct view;

struct adapter_offer {
    struct adapter own; /* the link reopens this one by itself */
    bool knows_own;
    bool is_waiting;     /* the link's port is missing */
    struct port *others; /* those that have been plugged in since before the wait began */
    size_t other_count;
    bool has_port;
    struct port port; /* the one on offer */
    usec scan_at;
};

/* Call it when the state has changed, and by adapter_offer_deadline(). */
void adapter_offer_check(struct view *view);
usec adapter_offer_deadline(const struct adapter_offer *offer);
void adapter_offer_clear(struct adapter_offer *offer);

/* Lists the ports again. True if the adapter on offer is still there. */
bool adapter_offer_confirm(struct view *view);
