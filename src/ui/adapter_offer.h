/* Swapping the adapter: while the link waits for a port that is gone, this looks for a different
 * adapter to offer. It opens nothing. Start with {0}. */
#ifndef UI_ADAPTER_OFFER_H
#define UI_ADAPTER_OFFER_H

#include "link/adapter.h"
#include "ui/screen.h"

struct swap {
    struct adapter own; /* the link reopens this one by itself */
    bool has_learnt;
    bool is_waiting;
    struct port *others; /* those that have been plugged in since before the wait began */
    size_t other_count;
    bool has_offer;
    struct port offer;
    usec look_at;
};

/* Call it when the state has changed, and by swap_deadline(). */
void swap_check(struct app *app);
usec swap_deadline(const struct swap *swap);
void swap_clear(struct swap *swap);

/* Moves the connection to the adapter on offer. */
app_action swap_accept;

#endif
