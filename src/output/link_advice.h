/* The diagnosis of a link: what is wrong with it, quoting what came, and what to try. */
#pragma once

#include "base/buffer.h"
#include "protocol/state.h"

/* All that a diagnosis goes by. */
struct diagnosis {
    const struct evidence *evidence;
    const struct model *model; /* NULL where detection tried several */
    bool is_network;
    bool has_good_replies;  /* to other requests, so the line settings are right */
    bool is_from_detection; /* which is then no advice */
};

/* For evidence that `state` holds. */
struct diagnosis diagnosis_of(const struct state *state, const struct evidence *evidence);
/* Appends what is wrong, as one sentence without a capital or a full stop. */
void diagnosis_add_problem(struct buffer *out, struct diagnosis diagnosis);
/* One thing to do about it, counting from 0 for the most likely cure. NULL after the last. */
const char *diagnosis_step(struct diagnosis diagnosis, size_t index);
/* Appends all the steps, with `separator` before each unless `out` is empty. */
void diagnosis_add_steps(struct buffer *out, struct diagnosis diagnosis, const char *separator);

/* The same three for the link as it is now. They give nothing when all is well. */
void link_advice_problem(struct buffer *out, const struct state *state);
const char *link_advice_step(const struct state *state, size_t index);
void link_advice(struct buffer *out, const struct state *state, const char *separator);

/* Appends how late replies come, and how long they are now waited for. */
void link_advice_lateness(struct buffer *out, const struct state *state);
