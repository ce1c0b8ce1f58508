/* The models that may be at the other end, and the order in which their probes are safe to send. */
#ifndef DETECT_CANDIDATES_H
#define DETECT_CANDIDATES_H

#include "model/model.h"

struct candidate {
    const struct model *model;
    struct frame probe;
    bool may_finish_write; /* if it follows a half-line that someone left in a unit's buffer */
};

/* It borrows the models, and the arena that made it owns the rest. */
struct lineup {
    struct candidate *items;
    size_t count;
};

/* Leaves out a model with no probe, and one whose probe another would take for a write. */
struct lineup lineup_make(struct arena *arena, const struct model *const *models, size_t count);

typedef bool candidate_test(const struct candidate *candidate, const void *context);
struct lineup lineup_filter(struct arena *arena, struct lineup all, candidate_test *keeps,
                            const void *context);

/* One candidate for each frame to send, in order. A bare terminator would carry out a half-line,
 * so a probe that spoils it goes first instead; being spoiled itself, it goes again last. */
struct lineup lineup_order(struct arena *arena, struct lineup lineup);

/* The one whose greeting stands in `heard`, or NULL. */
const struct candidate *lineup_greeter(struct lineup lineup, struct span heard);
bool candidates_are_related(const struct candidate *a, const struct candidate *b);

#endif
