#include "engine/fetch.h"

#include "model/other_codes.h"

/* No new try begins after this much waiting in vain. */
#define MAX_SILENCE (2500 * MILLISECOND)

enum {
    MIN_MISSES_ON_A_GOOD_LINE = 2, /* one lost frame must not cost the value */
    MAX_MISSES = 3,
    MAX_EXCHANGES = 14,
};

struct fetch fetch_begin(const struct knowledge *known, const struct control *control, usec since,
                         enum fetch_effort effort)
{
    struct misses earlier = known->misses[knowledge_read_command(known, control)->index];
    return (struct fetch){
        .known = known,
        .control = control,
        .since = since,
        .effort = effort,
        .began_on_good_line = known->state->health == HEALTH_OK,
        .misses = earlier.last_at > since ? earlier : (struct misses){0},
    };
}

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

const struct value *fetch_unlisted(const struct fetch *fetch)
{
    return fetch_was_answered(fetch) ? state_unlisted(fetch->known->state, fetch->control) : NULL;
}

static bool has_given_up(const struct fetch *fetch)
{
    const struct knowledge *known = fetch->known;
    enum health health = known->state->health;
    if (fetch->misses.count == 0)
        return false;
    if (fetch->effort == FETCH_ONE_TRY || health == HEALTH_WAITING || health == HEALTH_LOOPBACK ||
        knowledge_judge(known, &fetch->control->read_needs) == TRUTH_NO)
        return true;
    if (fetch->began_on_good_line && fetch->misses.count < MIN_MISSES_ON_A_GOOD_LINE)
        return false;
    /* Where the model only guesses that the unit has this read, silence probably means it has not.
     */
    bool may_not_exist = fetch->control->read_standing == STANDING_GUESS && health == HEALTH_OK &&
                         state_reading(known->state, fetch->control)->status != READING_CORRUPT;
    return fetch->misses.count >= (may_not_exist ? MAX_MISSES - 1 : MAX_MISSES) ||
           fetch->misses.waited >= MAX_SILENCE;
}

/* The read that tells what the value's code stands for on this unit, if that is open. Else NULL. */
static const struct command *read_for_meaning(const struct fetch *fetch)
{
    const struct value *value = fetch_value(fetch);
    struct values unit = state_last_values(fetch->known->state);
    const struct condition *open =
        value ? other_codes_open_condition(value, fetch->control, WIRE_REPLY, &unit) : NULL;
    const struct control *missing = open ? knowledge_missing_for(fetch->known, open, NEVER) : NULL;
    return missing && !reading_was_denied(state_reading(fetch->known->state, missing)) &&
                   fetch->syncs_in_a_row < MAX_MISSES
               ? knowledge_read_command(fetch->known, missing)
               : NULL;
}

const struct command *fetch_next(const struct fetch *fetch)
{
    const struct knowledge *known = fetch->known;
    if (fetch_was_answered(fetch))
        return read_for_meaning(fetch);
    if (has_given_up(fetch))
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
    bool is_miss = exchange->result == EXCHANGE_CUT_OFF ? is_own && fetch->cut_offs++ > 0
                                                        : !exchange_was_answered(exchange);
    /* Where all replies look alike, getting back in step takes some that cannot be used. */
    fetch->misses.count +=
        is_miss && (is_own || exchange->result != EXCHANGE_AMBIGUOUS ||
                    !fetch->began_on_good_line || fetch->exchanges > MAX_SYNCS_IN_A_ROW);
    /* On a good line, a damaged or doubtful reply shows that the unit is still there. */
    if (is_miss && (exchange->result == EXCHANGE_SILENT || !fetch->began_on_good_line))
        fetch->misses.waited += fetch->known->now - exchange->sent_at;
    if (fetch->exchanges >= MAX_EXCHANGES)
        fetch->misses.count = MAX_MISSES;
    fetch->misses.last_at = exchange->ended_at;
}

void fetch_share_misses(const struct fetch *fetch, struct knowledge *known)
{
    /* Expected silence says nothing about this request. */
    bool is_void = fetch_was_answered(fetch) || known->state->health == HEALTH_WAITING;
    known->misses[knowledge_read_command(known, fetch->control)->index] =
        is_void ? (struct misses){0} : fetch->misses;
}
