/* A simulated projector: it answers requests as its model file says, at once. No I/O: bytes and the
 * time go in, bytes come out. projector.c deals with the bytes, and state.c with the rest. */
#pragma once

#include "frame/framer.h"
#include "model/power.h"
#include "sim/faults.h"

/* `speed` speeds up warm-up, cooling and lock-outs. The model must outlive the projector. */
struct projector *projector_new(const struct model *model, enum power start, double speed,
                                usec now);
void projector_free(struct projector *projector);

/* Takes bytes as they arrive, and appends its replies, if any, to `replies`. */
void projector_receive(struct projector *projector, struct span bytes, usec now,
                       struct buffer *replies);
/* What a read would report at `now`, or NULL where it would have no value. */
const struct value *projector_value(struct projector *projector, const struct control *control,
                                    usec now);

/* Appends what it says unasked by `now`. To a new peer it tells only of the errors raised. */
void projector_announce(struct projector *projector, bool is_new_peer, usec now,
                        struct buffer *out);
/* When the power state next changes by itself; NEVER if it does not. */
usec projector_next_change(const struct projector *projector);

/* One request, and the parts of its answer in the order in which they are sent. */
struct sim_exchange {
    struct frame request;
    const struct command *command; /* NULL for one that the unit does not know */
    struct frame echo;
    struct frame payload; /* empty for no reply */
    struct frame end;
    struct span prompt;
};

/* projector_receive() in steps: takes bytes off `input` until it has dealt with one request. */
bool projector_take(struct projector *projector, struct span *input, usec now,
                    struct sim_exchange *exchange);
void sim_exchange_render(struct buffer *out, const struct sim_exchange *exchange);
/* Drops an unfinished request, as when its sender has hung up. */
void projector_drop_input(struct projector *projector);

/* It produces those that are in a projector itself, and ignores those of a cable. */
void projector_set_faults(struct projector *projector, struct faults faults);
/* Makes the model's condition for that error hold. */
void projector_raise(struct projector *projector, const struct error_bit *bit, usec now);
/* `text` is a code as the unit would send it, a value as `set` takes it, or "none". */
bool projector_preset(struct projector *projector, const struct control *control, const char *text,
                      struct error *error);
