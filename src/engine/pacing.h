/* What projcon does for a unit's sake, beyond the maker's rules: the pause between requests that
 * spares a weak one, and the time off the line that lets its other controller in. Start with {0}.
 */
#pragma once

#include "engine/knowledge.h"

struct pacing {
    bool was_hurried;  /* the latest request went out within the courtesy gap */
    bool has_stumbled; /* such a request went unanswered */
    bool shares_peer;
    usec released_at;
};

/* Polls always keep the courtesy gap. Orders keep it once the unit has stumbled. */
usec pacing_ready_at(const struct pacing *pacing, const struct knowledge *known, bool is_poll);
/* Call it before the tracker is told of the request. */
void pacing_note_send(struct pacing *pacing, const struct knowledge *known);
void pacing_observe(struct pacing *pacing, const struct knowledge *known,
                    const struct exchange *exchange);

/* When to hang up, if nothing is sent on a line that is free from `free_at`. May be NEVER. */
usec pacing_release_at(const struct pacing *pacing, const struct knowledge *known, usec free_at);
/* After that hang-up: when to dial for a request that is due at `due_at`. */
usec pacing_next_round(const struct pacing *pacing, usec due_at);
