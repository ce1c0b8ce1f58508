#include "trace/owed.h"

#include <string.h>

/* A request may hold a secret. */
static void keep_first(struct owed *owed, size_t count)
{
    memory_wipe(owed->debts + count, (owed->count - count) * sizeof *owed->debts);
    owed->count = count;
}

void owed_init(struct owed *owed)
{
    keep_first(owed, 0);
    owed->adrift_until = owed->tail_until = LONG_AGO;
}

void owed_settle_through(struct owed *owed, size_t index)
{
    size_t left = owed->count - (index + 1);
    memmove(owed->debts, owed->debts + index + 1, left * sizeof *owed->debts);
    keep_first(owed, left);
}

void owed_add(struct owed *owed, const struct debt *debt)
{
    if (!debt->command) {
        owed->adrift_until = usec_max(owed->adrift_until, debt->expires_at);
        return;
    }
    if (owed->count == OWED_MAX) {
        owed->adrift_until = usec_max(owed->adrift_until, owed->debts[0].expires_at);
        owed_settle_through(owed, 0);
    }
    owed->debts[owed->count++] = *debt;
}

void owed_prolong(struct owed *owed)
{
    for (struct debt *debt = owed->debts; debt < owed->debts + owed->count; debt++)
        debt->expires_at = usec_max(debt->expires_at, debt->sent_at + OWED_PATIENCE);
}

void owed_expire(struct owed *owed, usec now)
{
    size_t kept = 0;
    for (size_t i = 0; i < owed->count; i++) {
        if (owed->debts[i].expires_at > now && kept++ != i)
            owed->debts[kept - 1] = owed->debts[i];
    }
    keep_first(owed, kept);
    if (owed->tail_until <= now)
        owed->tail_until = LONG_AGO;
    if (owed->adrift_until <= now)
        owed->adrift_until = LONG_AGO;
}

struct claim owed_claim(const struct owed *owed, const struct model *model, struct span frame,
                        struct span current_request, bool counts_free_text)
{
    struct claim claim = {.is_same_request = true};
    for (size_t i = 0; i < owed->count; i++) {
        const struct debt *debt = &owed->debts[i];
        struct reply reply;
        reply_decode(&reply, model, debt->command, frame_span(&debt->request), frame);
        bool is_weak = reply.is_free_text && !debt->command->is_tagged;
        if (!reply_is_answer(&reply) || (is_weak && !counts_free_text))
            continue;
        claim.is_same_request &= span_equal(frame_span(&debt->request), current_request);
        if (!claim.is_claimed) {
            claim.is_claimed = true;
            claim.is_weak = is_weak;
            claim.is_echo = reply.is_echo;
            claim.index = i;
        }
    }
    return claim;
}

bool owed_is_clear(const struct owed *owed)
{
    return owed->count == 0 && owed->adrift_until == LONG_AGO && owed->tail_until == LONG_AGO;
}

size_t owed_position(const struct owed *owed, const struct command *command)
{
    size_t i = 0;
    while (i < owed->count && owed->debts[i].command != command)
        i++;
    return i;
}
