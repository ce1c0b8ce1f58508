/* The models that may be at the other end, and the order in which their probes are safe to send.
 * A probe is the read by which a model is detected. */
#pragma once

#include "model/overrides.h"

struct candidate {
    const struct model *model; /* as a serial line or a bridge has it, with the overrides */
    struct frame probe;
    unsigned risk; /* that the probe completes a request which a unit still holds */
    const struct candidate *network; /* as its own TCP port has it; NULL if that is no different */
};

/* It borrows the models, and the arena that made it owns the rest. */
struct candidates {
    struct candidate *items;
    size_t count;
};

/* Leaves out a model with no probe, and one whose probe another model would take for a write. A
 * model whose requests may lack their address is there twice, unless `overrides` has a unit id. */
struct candidates candidates_make(struct arena *arena, const struct model *const *models,
                                  size_t count, const struct overrides *overrides,
                                  bool is_over_network);
void candidates_add(struct arena *arena, struct candidates *list,
                    const struct candidate *candidate);
/* Whether they are two models of one family, or have one probe. */
bool models_are_related(const struct model *a, const struct model *b);
const struct candidate *candidate_on_own_port(const struct candidate *candidate);
/* Whether its probe is a line of text, which a unit of any other protocol can be left to ignore. */
bool candidate_sends_line(const struct candidate *candidate);

/* One candidate for each frame to send: those that must go first, then lines of text, then the
 * other frames, and the first ones again.
 *
 * A unit may still hold a request without its terminator, such as "C00" (power on), which a bare
 * terminator would carry out. So of the probes with one terminator, the safest leads and makes it
 * invalid: "C00~qP\r". That probe is lost, so it follows the others again. */
struct candidates candidates_in_probe_order(struct arena *arena, struct candidates all);
/* The probe that is safest for ending half a line in a unit. NULL if none sends a line. */
const struct candidate *candidates_safest_line(struct candidates all);
