/* What a run of bytes means to one model, with no times and no word of who sent what. */
#ifndef OUTPUT_EXPLAIN_BYTES_H
#define OUTPUT_EXPLAIN_BYTES_H

#include "model/model.h"
#include "protocol/record.h"

enum fit {
    FIT_NONE,
    FIT_MISTAKE,  /* a request of this model, gone wrong in a way that has a name */
    FIT_POSSIBLE, /* a reply that does not say what it answers */
    FIT_BAD_END,  /* right but for its terminator */
    FIT_EXACT,
};

enum {
    SCORE_PER_FIT = 100
};

struct explanation {
    const struct model *model;
    struct record *frames; /* sent or received, with secrets masked */
    size_t count;
    enum fit fit;   /* the best frame's */
    unsigned score; /* the average frame's fit, times SCORE_PER_FIT */
};

/* The frames and their texts are kept in `arena`. */
struct explanation explain_bytes(const struct model *model, struct span bytes, struct arena *arena);

#endif
