#include "protocol/unanswered.h"

#include <string.h>

/* A request may hold a secret. */
static void keep_first(struct unanswered *owed, size_t count)
{
    memory_wipe(owed->requests + count, (owed->count - count) * sizeof *owed->requests);
    owed->count = count;
}

void unanswered_init(struct unanswered *owed)
{
    keep_first(owed, 0);
    owed->unknown_reply_until = owed->tail_until = LONG_AGO;
}

void unanswered_drop_through(struct unanswered *owed, size_t index)
{
    size_t left = owed->count - (index + 1);
    memmove(owed->requests, owed->requests + index + 1, left * sizeof *owed->requests);
    keep_first(owed, left);
}

void unanswered_add(struct unanswered *owed, const struct unanswered_request *debt)
{
    if (!debt->command) {
        owed->unknown_reply_until = usec_max(owed->unknown_reply_until, debt->expires_at);
        return;
    }
    if (owed->count == MAX_UNANSWERED) {
        owed->unknown_reply_until =
            usec_max(owed->unknown_reply_until, owed->requests[0].expires_at);
        unanswered_drop_through(owed, 0);
    }
    owed->requests[owed->count++] = *debt;
}

void unanswered_extend(struct unanswered *owed)
{
    for (struct unanswered_request *debt = owed->requests; debt < owed->requests + owed->count;
         debt++)
        debt->expires_at = usec_max(debt->expires_at, debt->sent_at + LATE_REPLY_TIMEOUT);
}

void unanswered_expire(struct unanswered *owed, usec now)
{
    size_t kept = 0;
    for (size_t i = 0; i < owed->count; i++) {
        if (owed->requests[i].expires_at > now && kept++ != i)
            owed->requests[kept - 1] = owed->requests[i];
    }
    keep_first(owed, kept);
    if (owed->tail_until <= now)
        owed->tail_until = LONG_AGO;
    if (owed->unknown_reply_until <= now)
        owed->unknown_reply_until = LONG_AGO;
}

struct match unanswered_match(const struct unanswered *owed, const struct model *model,
                              struct span frame, struct span current_request, bool counts_free_text)
{
    struct match claim = {.is_same_request = true};
    for (size_t i = 0; i < owed->count; i++) {
        const struct unanswered_request *debt = &owed->requests[i];
        struct reply reply;
        reply_decode(&reply, model, debt->command, frame_span(&debt->request), frame);
        bool is_weak = reply.is_free_text && !debt->command->is_tagged;
        if (!reply_is_answer(&reply) || (is_weak && !counts_free_text))
            continue;
        claim.is_same_request &= span_equal(frame_span(&debt->request), current_request);
        if (!claim.is_found) {
            claim.is_found = true;
            claim.is_weak = is_weak;
            claim.is_echo = reply.is_echo;
            claim.index = i;
        }
    }
    return claim;
}

bool unanswered_is_clear(const struct unanswered *owed)
{
    return owed->count == 0 && owed->unknown_reply_until == LONG_AGO &&
           owed->tail_until == LONG_AGO;
}

size_t unanswered_position(const struct unanswered *owed, const struct command *command)
{
    size_t i = 0;
    while (i < owed->count && owed->requests[i].command != command)
        i++;
    return i;
}
