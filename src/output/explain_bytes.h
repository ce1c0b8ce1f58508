/* What pasted bytes mean to one model. Nothing says which side sent each frame, so it guesses. */
#pragma once

#include "model/model.h"
#include "protocol/record.h"

enum fit {
    FIT_NONE,
    FIT_MISTAKE,  /* a request of this model with a known mistake, such as lower case */
    FIT_POSSIBLE, /* a reply that does not say what it answers */
    FIT_BAD_END,  /* right but for its terminator, or a request's checksum */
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
