/* The requests whose replies never came, and so may still come.
 *
 * A unit answers in order. So a frame that could answer an earlier request is put down to the
 * earliest such one, and a frame that can only answer the current request settles them all. */
#ifndef PROTOCOL_UNANSWERED_H
#define PROTOCOL_UNANSWERED_H

#include "model/reply.h"

/* A reply later than this is taken never to come. */
#define LATE_REPLY_TIMEOUT (30 * SECOND)

enum {
    MAX_UNANSWERED = 48
};

struct unanswered_request {
    const struct command *command;
    struct frame request; /* its body */
    usec sent_at;
    usec expires_at;
};

struct unanswered {
    struct unanswered_request requests[MAX_UNANSWERED]; /* oldest first */
    size_t count;
    usec unknown_reply_until; /* till then, a reply of unknown shape may come */
    usec tail_until; /* till then, the next frame may be the rest of one that was cut short */
};

struct match {
    bool is_found;
    bool is_weak;         /* only free text fits, so it settles nothing */
    bool is_echo;         /* of that debt's request */
    bool is_same_request; /* every debt that it fits has the current request's bytes */
    size_t index;
};

void unanswered_init(struct unanswered *owed);
/* With no command, the line is adrift. */
void unanswered_add(struct unanswered *owed, const struct unanswered_request *debt);
/* Gives every debt the full patience, counted from its request. */
void unanswered_extend(struct unanswered *owed);
void unanswered_expire(struct unanswered *owed, usec now);
/* Which debt `frame` could answer. Free text counts only with `counts_free_text`. */
struct match unanswered_match(const struct unanswered *owed, const struct model *model,
                              struct span frame, struct span current_request,
                              bool counts_free_text);
/* Drops that debt and all before it. */
void unanswered_drop_through(struct unanswered *owed, size_t index);
bool unanswered_is_clear(const struct unanswered *owed);
/* Where the first debt for `command` stands; `count` when there is none. */
size_t unanswered_position(const struct unanswered *owed, const struct command *command);

#endif
