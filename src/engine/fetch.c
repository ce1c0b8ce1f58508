#include "engine/fetch.h"

#define MAX_SILENCE (4200 * MILLISECOND)

enum {
    MAX_MISSES = 3,
    MAX_EXCHANGES = 14,
    /* The tracker trusts no doubtful reply, so going on out of step is slow at worst. */
    MAX_SYNCS_IN_A_ROW = 3,
};

struct fetch fetch_begin(const struct control *control, usec since, enum fetch_effort effort)
{
    return (struct fetch){.control = control, .since = since, .effort = effort};
}

bool fetch_was_answered(const struct fetch *fetch, const struct line_view *line)
{
    const struct reading *reading = state_reading(line->state, fetch->control);
    return reading->asked_at >= fetch->since &&
           (reading_was_denied(reading) || (reading->status == READING_GOOD && !reading->is_stale));
}

const struct value *fetch_value(const struct fetch *fetch, const struct line_view *line)
{
    return fetch_was_answered(fetch, line) ? state_value(line->state, fetch->control) : NULL;
}

static bool has_given_up(const struct fetch *fetch, const struct line_view *line)
{
    enum health health = line->state->health;
    if (fetch->exchanges >= MAX_EXCHANGES)
        return true;
    if (fetch->misses == 0)
        return false;
    struct values values = state_values(line->state);
    if (fetch->effort == FETCH_ONE_TRY || health == HEALTH_WAITING || health == HEALTH_LOOPBACK ||
        condition_judge(&fetch->control->read_needs, &values) == TRUTH_NO)
        return true;
    /* A read that rests on a guess is not worth as long a wait, unless some reply came. */
    bool is_doubtful = fetch->control->read_standing == STANDING_GUESS && health == HEALTH_OK &&
                       state_reading(line->state, fetch->control)->status != READING_CORRUPT;
    return fetch->misses >= (is_doubtful ? MAX_MISSES - 1 : MAX_MISSES) ||
           (fetch->misses + 1) * line->model->timing.timeout > MAX_SILENCE;
}

const struct command *fetch_next(const struct fetch *fetch, const struct line_view *line)
{
    if (fetch_was_answered(fetch, line) || has_given_up(fetch, line))
        return NULL;
    const struct command *read = line_read_command(line, fetch->control);
    /* The last reply was put down to an older question: more of the same would be too. */
    const struct exchange *last = tracker_exchange(line->tracker);
    const struct unanswered *owed = tracker_unanswered(line->tracker);
    bool is_behind = (last->result == EXCHANGE_AMBIGUOUS ||
                      (fetch->exchanges > 0 && exchange_was_answered(last))) &&
                     unanswered_position(owed, read) < owed->count;
    bool may_skip_sync =
        fetch->syncs_in_a_row >= MAX_SYNCS_IN_A_ROW && (line->has_synced || read->is_tagged);
    return (is_behind || line_needs_sync(line, read)) && !may_skip_sync ? line_sync_command(line)
                                                                        : read;
}

void fetch_observe(struct fetch *fetch, const struct line_view *line,
                   const struct exchange *exchange)
{
    bool is_own = exchange->command == line_read_command(line, fetch->control);
    fetch->exchanges++;
    fetch->syncs_in_a_row = is_own ? 0 : fetch->syncs_in_a_row + 1;
    /* One hang-up may be chance; more are how this peer leaves the question unanswered. */
    if (exchange->result == EXCHANGE_CUT_OFF)
        fetch->misses += is_own && fetch->cut_offs++ > 0;
    else
        fetch->misses += !exchange_was_answered(exchange);
}
