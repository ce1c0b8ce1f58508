/* The checksums that a model or a user can name. */
#pragma once

#include "base/buffer.h"

/* As it stands in a frame. */
struct checksum {
    size_t size;
    uint8_t data[2];
};

struct checksum_kind {
    const char *name;
    size_t size;
    bool is_high_first; /* its usual order */
    unsigned (*compute)(struct span bytes);
};

/* The last has no name. */
extern const struct checksum_kind checksum_kinds[];

/* NULL when there is none. */
const struct checksum_kind *checksum_named(const char *name);
/* Appends the names, with commas between. */
void checksum_add_names(struct buffer *out);
struct checksum checksum_of(const struct checksum_kind *kind, struct span bytes);
struct span checksum_span(const struct checksum *checksum);
/* Appends the checksum of all that `bytes` holds. */
void checksum_append(struct buffer *bytes, const struct checksum_kind *kind);
