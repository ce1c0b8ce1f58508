/* The requests whose replies never came, and so may still come.
 *
 * A unit answers in order. So a frame that could answer an earlier request is taken to answer the
 * earliest such one, and after a frame that can only answer the current request none is expected.
 */
#pragma once

#include "model/reply.h"

/* A reply later than this is taken never to come. */
#define LATE_REPLY_TIMEOUT (30 * SECOND)

enum {
    MAX_UNANSWERED = 48
};

struct unanswered_request {
    const struct command *command;
    struct frame request; /* its payload */
    usec sent_at;
    usec expires_at;
};

/* Start with {0} and unanswered_clear(), and end with the latter. */
struct unanswered {
    size_t count;
    usec unknown_reply_until; /* till then, a reply of unknown shape may come */
    usec tail_until; /* till then, the next frame may be the rest of one that was cut short */
    struct unanswered_request *requests; /* oldest first; NULL while there are none */
};

/* The earliest unanswered request that a frame could answer. */
struct match {
    bool is_found;
    bool is_weak;         /* it fits only as free text, so the reply may still come */
    bool is_echo;         /* of that request */
    bool is_same_request; /* every request that it fits has the current one's bytes */
    size_t index;
};

void unanswered_clear(struct unanswered *list);
struct unanswered unanswered_copy(const struct unanswered *list);
/* With no command, the reply could look like anything: that sets `unknown_reply_until`. */
void unanswered_add(struct unanswered *list, const struct unanswered_request *item);
/* Waits for each reply until at least LATE_REPLY_TIMEOUT after its request. */
void unanswered_extend(struct unanswered *list);
void unanswered_expire(struct unanswered *list, usec now);
/* Free text counts only with `counts_free_text`. */
struct match unanswered_match(const struct unanswered *list, const struct model *model,
                              struct span frame, struct span current_request,
                              bool counts_free_text);
/* Drops that request and all before it. */
void unanswered_drop_through(struct unanswered *list, size_t index);
bool unanswered_is_clear(const struct unanswered *list);
/* Where the first request of `command` stands; `count` when there is none. */
size_t unanswered_position(const struct unanswered *list, const struct command *command);
