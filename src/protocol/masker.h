/* Hides secrets in the frames of one conversation, also when one is cut in two or comes back. */
#pragma once

#include "model/model.h"

/* Start with {0}. */
struct masker {
    struct frame unfinished[2]; /* by enum wire_side: the bytes since the last terminator */
    struct frame request;       /* the last that held a secret, without its terminator */
    struct frame secret;
    struct frame lead; /* what stood before the latest secret, by which a late echo is recognised */
};

/* Copies `frame` to `masked` with any secret hidden. True if there was one. */
bool masker_apply(struct masker *masker, const struct model *model, enum wire_side side,
                  struct span frame, struct frame *masked);
