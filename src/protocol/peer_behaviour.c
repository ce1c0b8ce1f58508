#include "protocol/peer_behaviour.h"

#include "link/login/scheme.h"

#define KNOWN_CLOSE_WAIT (500 * MILLISECOND)
#define POSSIBLE_CLOSE_WAIT (100 * MILLISECOND)

enum {
    HANG_UPS_TO_BE_USUAL = 3
};

void peer_behaviour_note_reply(struct peer_behaviour *peer, uint64_t exchange_id, usec now)
{
    /* Now, and not at the hang-up: a connection that we let go of has none. */
    if (++peer->replies > 1) {
        peer->closes_after_each = false;
        peer->hang_ups = 0;
    }
    peer->silences = 0;
    peer->replied_at = now;
    peer->replied_exchange = exchange_id;
}

void peer_behaviour_note_exchange(struct peer_behaviour *peer, const struct model *model,
                                  struct exchange *exchange)
{
    if (exchange_was_answered(exchange)) {
        exchange->needs_new_connection = peer->goes_deaf_after_one;
        /* The reply itself is noted after this. Not even the second request should go into a
         * connection that is closing. */
        if (peer->replies == 0 && login_scheme(model->login)->hangs_up_after_reply)
            peer->closes_after_each = true;
    } else if (model->redials && exchange->result == EXCHANGE_SILENT) {
        /* One silence is taken as proof, because the request has only one more try. If that meets
         * silence on a new connection too, the unit answers nothing at all, and this is undone. */
        peer->goes_deaf_after_one = peer->replies == 1;
        /* A late reply would be lost with the connection, so any other case gets a second try. */
        exchange->needs_new_connection = peer->goes_deaf_after_one || ++peer->silences > 1;
    }
}

bool peer_behaviour_note_hang_up(struct peer_behaviour *peer, bool is_failure,
                                 uint64_t last_exchange, usec now)
{
    bool follows_reply = peer->replies == 1 && peer->replied_exchange == last_exchange;
    if (!is_failure && peer->replies > 0)
        peer->closes_after_each = peer->replies == 1 && now < peer->replied_at + KNOWN_CLOSE_WAIT;
    peer->hang_ups = is_failure ? 0 : peer->hang_ups + follows_reply;
    peer->replies = peer->silences = 0;
    return follows_reply && peer->hang_ups >= HANG_UPS_TO_BE_USUAL;
}

usec peer_behaviour_ready_at(const struct peer_behaviour *peer, bool is_repeatable)
{
    if (peer->replies != 1 || (is_repeatable && !peer->closes_after_each))
        return LONG_AGO;
    return peer->replied_at + (peer->closes_after_each ? KNOWN_CLOSE_WAIT : POSSIBLE_CLOSE_WAIT);
}
