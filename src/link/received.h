/* Collects LINK_DATA in one buffer, and remembers which bytes had a parity error. */
#pragma once

#include "base/buffer.h"

/* Start with {0}. */
struct received {
    struct buffer bytes;
    struct buffer errors; /* 1 at the offset of each error, and ends with the last one */
};

/* `has_parity_error` is about the first of `bytes`, as in a link_event. */
void received_add(struct received *received, struct span bytes, bool has_parity_error);
/* The bytes from `offset` up to the next error after it, and whether the first had one. */
struct span received_run(const struct received *received, size_t offset, bool *has_parity_error);
void received_wipe(struct received *received);
