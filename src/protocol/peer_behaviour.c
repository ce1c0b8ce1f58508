#include "protocol/peer_behaviour.h"

#define KNOWN_CLOSE_WAIT (500 * MILLISECOND)
#define POSSIBLE_CLOSE_WAIT (100 * MILLISECOND)

enum {
    HANG_UPS_TO_BE_USUAL = 3
};

void peer_behaviour_closed(struct peer_behaviour *peer, usec now)
{
    if (peer->answers > 0)
        peer->closes_after_each = peer->answers == 1 && now < peer->answered_at + KNOWN_CLOSE_WAIT;
}

void peer_behaviour_note_exchange(struct peer_behaviour *peer, const struct model *model,
                                  struct exchange *exchange)
{
    if (exchange_was_answered(exchange)) {
        peer->answers++;
        peer->answered_at = exchange->ended_at;
        exchange->needs_new_connection = peer->goes_deaf_after_one;
    } else if (model->redials && exchange->result == EXCHANGE_SILENT) {
        /* One silence is taken as proof, because the request has only one more try. If that meets
         * silence on a new connection too, the unit answers nothing at all, and this is undone. */
        peer->goes_deaf_after_one = peer->answers == 1;
        exchange->needs_new_connection = true;
    }
}

bool peer_behaviour_count_hang_up(struct peer_behaviour *peer, bool is_failure,
                                  uint64_t last_exchange)
{
    bool follows_reply = peer->replies == 1 && peer->last_replied_exchange == last_exchange;
    peer->hang_ups = is_failure || peer->replies > 1 ? 0 : peer->hang_ups + follows_reply;
    peer->replies = 0;
    return follows_reply && peer->hang_ups >= HANG_UPS_TO_BE_USUAL;
}

usec peer_behaviour_ready_at(const struct peer_behaviour *peer, bool is_repeatable)
{
    if (peer->answers != 1 || (is_repeatable && !peer->closes_after_each))
        return LONG_AGO;
    return peer->answered_at + (peer->closes_after_each ? KNOWN_CLOSE_WAIT : POSSIBLE_CLOSE_WAIT);
}
