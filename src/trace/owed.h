/* The requests whose replies never came, and so may still come.
 *
 * A unit answers in order. So a frame that could answer an earlier request is put down to the
 * earliest such one, and a frame that can only answer the current request settles them all. */
#ifndef TRACE_OWED_H
#define TRACE_OWED_H

#include "model/reply.h"

/* A reply later than this is taken never to come. */
#define OWED_PATIENCE (30 * SECOND)

enum {
    OWED_MAX = 48
};

struct debt {
    const struct command *command;
    struct frame request; /* its body */
    usec sent_at;
    usec expires_at;
};

struct owed {
    struct debt debts[OWED_MAX]; /* oldest first */
    size_t count;
    usec adrift_until; /* till then, a reply of unknown shape may come */
    usec tail_until;   /* till then, the next frame may be the rest of one that was cut short */
};

struct claim {
    bool is_claimed;
    bool is_weak;         /* only free text fits, so it settles nothing */
    bool is_echo;         /* of that debt's request */
    bool is_same_request; /* every debt that it fits has the current request's bytes */
    size_t index;
};

void owed_init(struct owed *owed);
/* With no command, the line is adrift. */
void owed_add(struct owed *owed, const struct debt *debt);
/* Gives every debt the full patience, counted from its request. */
void owed_prolong(struct owed *owed);
void owed_expire(struct owed *owed, usec now);
/* Which debt `frame` could answer. Free text counts only with `counts_free_text`. */
struct claim owed_claim(const struct owed *owed, const struct model *model, struct span frame,
                        struct span current_request, bool counts_free_text);
/* Drops that debt and all before it. */
void owed_settle_through(struct owed *owed, size_t index);
bool owed_is_clear(const struct owed *owed);
/* Where the first debt for `command` stands; `count` when there is none. */
size_t owed_position(const struct owed *owed, const struct command *command);

#endif
