/* A projector as its model file describes it. No I/O: bytes and the time go in, bytes come out. */
#ifndef SIM_PROJECTOR_H
#define SIM_PROJECTOR_H

#include "model/power.h"

struct projector;

/* `speed` hurries warm-up, cooling and lock-outs. The model must outlive the projector. */
struct projector *projector_new(const struct model *model, enum power start, double speed,
                                usec now);
void projector_free(struct projector *projector);

/* Takes bytes as they arrive, and appends its replies, if any, to `replies`. */
void projector_receive(struct projector *projector, struct span bytes, usec now,
                       struct buffer *replies);
/* What a read would report at `now`, or NULL where it would have no value. */
const struct value *projector_value(struct projector *projector, const struct control *control,
                                    usec now);

#endif
