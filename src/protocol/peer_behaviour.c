#include "protocol/peer_behaviour.h"

#define KNOWN_CLOSE_WAIT (500 * MILLISECOND)
#define POSSIBLE_CLOSE_WAIT (100 * MILLISECOND)

void peer_behaviour_connected(struct peer_behaviour *habits)
{
    habits->answers = 0;
}

void peer_behaviour_closed(struct peer_behaviour *habits, usec now)
{
    if (habits->answers > 0)
        habits->closes_after_each =
            habits->answers == 1 && now < habits->answered_at + KNOWN_CLOSE_WAIT;
}

bool peer_behaviour_observe(struct peer_behaviour *habits, const struct model *model,
                            const struct exchange *exchange)
{
    if (exchange_was_answered(exchange)) {
        habits->answers++;
        habits->answered_at = exchange->ended_at;
        return habits->goes_deaf_after_one;
    }
    if (!model->redials || exchange->result != EXCHANGE_SILENT)
        return false;
    /* Once is enough: a second test would cost the request its only other try. Silence on a new
     * connection too shows that the unit was deaf altogether. */
    habits->goes_deaf_after_one = habits->answers == 1;
    return true;
}

usec peer_behaviour_ready_at(const struct peer_behaviour *habits, bool is_repeatable)
{
    if (habits->answers != 1 || (is_repeatable && !habits->closes_after_each))
        return LONG_AGO;
    return habits->answered_at +
           (habits->closes_after_each ? KNOWN_CLOSE_WAIT : POSSIBLE_CLOSE_WAIT);
}
