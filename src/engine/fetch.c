#include "engine/fetch.h"

#define MAX_SILENCE (4200 * MILLISECOND)

enum {
    MAX_MISSES = 3,
    MAX_EXCHANGES = 14,
};

bool fetch_was_answered(const struct fetch *fetch)
{
    const struct reading *reading = state_reading(fetch->known->state, fetch->control);
    return reading->asked_at >= fetch->since &&
           (reading_was_denied(reading) || (reading->status == READING_GOOD && !reading->is_stale));
}

const struct value *fetch_value(const struct fetch *fetch)
{
    return fetch_was_answered(fetch) ? state_value(fetch->known->state, fetch->control) : NULL;
}

static bool has_given_up(const struct fetch *fetch)
{
    const struct knowledge *known = fetch->known;
    enum health health = known->state->health;
    if (fetch->exchanges >= MAX_EXCHANGES)
        return true;
    if (fetch->misses == 0)
        return false;
    if (fetch->effort == FETCH_ONE_TRY || health == HEALTH_WAITING || health == HEALTH_LOOPBACK ||
        knowledge_judge(known, &fetch->control->read_needs) == TRUTH_NO)
        return true;
    /* Where the model only guesses that the unit has this read, silence probably means it has not.
     */
    bool may_not_exist = fetch->control->read_standing == STANDING_GUESS && health == HEALTH_OK &&
                         state_reading(known->state, fetch->control)->status != READING_CORRUPT;
    return fetch->misses >= (may_not_exist ? MAX_MISSES - 1 : MAX_MISSES) ||
           (fetch->misses + 1) * known->model->timing.timeout > MAX_SILENCE;
}

const struct command *fetch_next(const struct fetch *fetch)
{
    const struct knowledge *known = fetch->known;
    if (fetch_was_answered(fetch) || has_given_up(fetch))
        return NULL;
    const struct command *read = knowledge_read_command(known, fetch->control);
    /* The last reply was matched to an earlier, unanswered copy of this read. Sending the read
     * again would stay one reply behind for ever. */
    const struct exchange *last = tracker_exchange(known->tracker);
    const struct unanswered *unanswered = tracker_unanswered(known->tracker);
    bool is_behind = (last->result == EXCHANGE_AMBIGUOUS ||
                      (fetch->exchanges > 0 && exchange_was_answered(last))) &&
                     unanswered_position(unanswered, read) < unanswered->count;
    bool may_skip_sync =
        fetch->syncs_in_a_row >= MAX_SYNCS_IN_A_ROW && (known->has_synced || read->is_tagged);
    return (is_behind || sync_is_needed(known, read)) && !may_skip_sync ? sync_command(known)
                                                                        : read;
}

void fetch_observe(struct fetch *fetch, const struct exchange *exchange)
{
    bool is_own = exchange->command == knowledge_read_command(fetch->known, fetch->control);
    fetch->exchanges++;
    fetch->syncs_in_a_row = is_own ? 0 : fetch->syncs_in_a_row + 1;
    /* One hang-up may be chance. After that, the peer hangs up instead of answering this read. */
    if (exchange->result == EXCHANGE_CUT_OFF)
        fetch->misses += is_own && fetch->cut_offs++ > 0;
    else
        fetch->misses += !exchange_was_answered(exchange);
}
