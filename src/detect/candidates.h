/* The models that may be at the other end, and the order in which their probes are safe to send.
 * A probe is the read by which a model is detected. */
#pragma once

#include "model/model.h"

struct candidate {
    const struct model *model;
    struct frame probe;
    unsigned risk; /* that the probe completes a request which a unit still holds */
};

/* It borrows the models, and the arena that made it owns the rest. */
struct candidates {
    struct candidate *items;
    size_t count;
};

/* Leaves out a model with no probe, and one whose probe another model would take for a write. */
struct candidates candidates_make(struct arena *arena, const struct model *const *models,
                                  size_t count);
void candidates_add(struct arena *arena, struct candidates *list,
                    const struct candidate *candidate);
/* Those of the same family as `model`, itself included. */
struct candidates candidates_of_family(struct arena *arena, struct candidates all,
                                       const struct model *model);

/* One candidate for each frame to send.
 *
 * A unit may still hold a request without its terminator, such as "C00" (power on), which a bare
 * terminator would carry out. So the safest probe goes first and makes it invalid: "C00~qP\r". That
 * probe is lost, so it is sent again at the end. */
struct candidates candidates_in_probe_order(struct arena *arena, struct candidates all);
