#include "engine/pacing.h"

/* Polls that fall due this soon after a hang-up wait, and then share one connection. */
#define MIN_PAUSE_BETWEEN_ROUNDS (1250 * MILLISECOND)

static usec courtesy_over_at(const struct knowledge *known)
{
    return tracker_exchange(known->tracker)->ended_at + known->model->timing.courtesy_gap;
}

usec pacing_ready_at(const struct pacing *pacing, const struct knowledge *known, bool is_poll)
{
    return is_poll || pacing->has_stumbled ? courtesy_over_at(known) : LONG_AGO;
}

void pacing_note_send(struct pacing *pacing, const struct knowledge *known)
{
    pacing->was_hurried = known->now < courtesy_over_at(known);
}

void pacing_observe(struct pacing *pacing, const struct knowledge *known,
                    const struct exchange *exchange)
{
    pacing->has_stumbled |= pacing->was_hurried && !exchange_was_answered(exchange) &&
                            exchange->result != EXCHANGE_NO_REPLY_DUE &&
                            known->state->health != HEALTH_WAITING;
}

usec pacing_release_at(const struct pacing *pacing, const struct knowledge *known, usec free_at)
{
    usec hold = known->model->hang_up_after;
    return pacing->shares_peer && known->state->is_network && hold > 0 && free_at != NEVER
               ? free_at + hold
               : NEVER;
}

usec pacing_next_round(const struct pacing *pacing, usec due_at)
{
    /* What is overdue from before the hang-up was wanted only since: an order, or a new pane. */
    return due_at < pacing->released_at
               ? due_at
               : usec_max(due_at, pacing->released_at + MIN_PAUSE_BETWEEN_ROUNDS);
}
