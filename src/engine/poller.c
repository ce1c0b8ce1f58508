#include "engine/poller.h"

#include <stdlib.h>
#include <string.h>

#define URGENT_PERIOD (1500 * MILLISECOND)
#define WATCHED_PERIOD (5 * SECOND)
#define MAX_DELAY (400 * MILLISECOND)
#define PAUSE_ON_A_BAD_LINE SECOND
/* Silence may be the line's fault, so a silent query is tried again now and then. */
#define SILENT_QUERY_REST (30 * SECOND)

enum {
    MAX_REFUSALS = 3,
    MAX_SILENCES = 2,
    MAX_SYNCS_IN_A_ROW = 3,
};

enum tier {
    TIER_URGENT,
    TIER_PANEL,
    TIER_WATCHED,
    TIER_BACKGROUND,
    TIER_NONE,
};

/* How one query has fared since the power or the input last changed. */
struct history {
    unsigned refusals;
    unsigned silences;
    bool has_worked;
    usec missed_at;
};

struct poller {
    const struct model *model;
    bool *is_watched; /* by control index */
    bool has_watched;
    struct history *histories; /* by command index */
    uint64_t epoch;
    const struct command *suspect; /* went unanswered; it counts if the next one is answered */
    unsigned exchanges_out_of_step;
};

struct poller *poller_new(const struct model *model)
{
    struct poller *poller = xcalloc(1, sizeof *poller);
    poller->model = model;
    poller->is_watched = xcalloc(model->control_count, sizeof *poller->is_watched);
    poller->histories = xcalloc(model->command_count, sizeof *poller->histories);
    return poller;
}

void poller_free(struct poller *poller)
{
    free(poller->is_watched);
    free(poller->histories);
    free(poller);
}

void poller_forget(struct poller *poller)
{
    memset(poller->histories, 0, poller->model->command_count * sizeof *poller->histories);
    poller->suspect = NULL;
}

void poller_watch(struct poller *poller, const struct control *const *controls, size_t count)
{
    memset(poller->is_watched, 0, poller->model->control_count * sizeof *poller->is_watched);
    for (size_t i = 0; i < count; i++)
        poller->is_watched[controls[i]->index] = true;
    poller->has_watched = count > 0;
}

static enum tier tier_of(const struct poller *poller, const struct control *control)
{
    if (control->reads.count == 0)
        return TIER_NONE;
    if (control->poll != POLL_NEVER)
        return control->poll <= URGENT_PERIOD ? TIER_URGENT : TIER_PANEL;
    if (poller->is_watched[control->index])
        return TIER_WATCHED;
    return poller->has_watched && control_is_writable(control) ? TIER_BACKGROUND : TIER_NONE;
}

static usec due_time(const struct poller *poller, const struct line_view *line,
                     const struct control *control, enum tier tier)
{
    const struct reading *reading = state_reading(line->state, control);
    const struct command *read = line_read_command(line, control);
    const struct history *history = &poller->histories[read->index];
    struct values values = state_values(line->state);
    if (condition_judge(&control->read_needs, &values) == TRUTH_NO ||
        (control->only_if.count > 0 && !state_has_control(line->state, control) &&
         !line_prerequisite(line, control, LONG_AGO + 1)))
        return NEVER;
    /* "Busy" passes, and the errors must not stay unknown for good because of it. */
    bool may_recover = control_list_has(&poller->model->error_sources, control) &&
                       !state_is_unknown_to_unit(line->state, control);
    if (read != poller->model->probe && history->refusals >= MAX_REFUSALS)
        return may_recover ? reading->tried_at + SILENT_QUERY_REST : NEVER;
    if (read != poller->model->probe &&
        history->silences >= MAX_SILENCES * (history->has_worked ? 2U : 1U))
        return history->missed_at + SILENT_QUERY_REST;
    bool is_settled = !reading->is_stale && reading->tried_at > LONG_AGO;
    bool is_once = control->poll == POLL_ONCE || tier == TIER_BACKGROUND;
    if (is_once && is_settled)
        return NEVER;
    usec period = is_once || tier == TIER_WATCHED ? WATCHED_PERIOD : control->poll;
    return reading->tried_at + (is_settled ? period : usec_min(period, WATCHED_PERIOD));
}

/* Among those that are due, the lowest tier goes first; else whichever is due next. */
static const struct control *pick(const struct poller *poller, const struct line_view *line,
                                  enum tier last_tier, usec *due_at)
{
    const struct control *best = NULL;
    enum tier best_tier = TIER_NONE;
    *due_at = NEVER;
    for (size_t i = 0; i < poller->model->control_count; i++) {
        const struct control *control = &poller->model->controls[i];
        enum tier tier = tier_of(poller, control);
        usec due = tier <= last_tier ? due_time(poller, line, control, tier) : NEVER;
        bool both_due = due <= line->now && *due_at <= line->now;
        if (both_due && tier != best_tier ? tier < best_tier : due < *due_at) {
            best = control;
            best_tier = tier;
            *due_at = due;
        }
    }
    return best;
}

static const struct command *read_for(const struct line_view *line, const struct control *control)
{
    const struct control *first = line_prerequisite(line, control, LONG_AGO + 1);
    return line_read_command(line, first ? first : control);
}

struct poll poller_next(struct poller *poller, const struct line_view *line)
{
    const struct command *probe = poller->model->probe;
    enum health health = line->state->health;
    if (!probe || health != HEALTH_OK) {
        usec last = tracker_exchange(line->tracker)->ended_at;
        return (struct poll){probe,
                             health == HEALTH_UNTRIED ? LONG_AGO : last + PAUSE_ON_A_BAD_LINE};
    }
    if (poller->suspect)
        return (struct poll){line_sync_command(line), LONG_AGO};
    struct poll poll = {0};
    const struct control *control = pick(poller, line, TIER_BACKGROUND, &poll.due_at);
    poll.read = control ? read_for(line, control) : NULL;
    if (poll.read && line_needs_sync(line, poll.read) &&
        (poller->exchanges_out_of_step % (MAX_SYNCS_IN_A_ROW + 1) < MAX_SYNCS_IN_A_ROW ||
         !line->has_synced))
        poll.read = line_sync_command(line);
    return poll;
}

const struct command *poller_overdue(const struct poller *poller, const struct line_view *line,
                                     usec busy_since)
{
    usec due_at = NEVER;
    if (line->now < busy_since + MAX_DELAY || line->state->health != HEALTH_OK ||
        !line_is_in_step(line))
        return NULL;
    const struct control *control = pick(poller, line, TIER_URGENT, &due_at);
    return control && due_at + MAX_DELAY <= line->now ? read_for(line, control) : NULL;
}

void poller_observe(struct poller *poller, const struct line_view *line,
                    const struct exchange *exchange)
{
    const struct command *read = exchange->command;
    bool was_answered = exchange_was_answered(exchange);
    if (poller->epoch != line->state->epoch)
        poller_forget(poller);
    poller->epoch = line->state->epoch;
    poller->exchanges_out_of_step = line_is_in_step(line) ? 0 : poller->exchanges_out_of_step + 1;
    if (poller->suspect && was_answered) {
        poller->histories[poller->suspect->index].silences++;
        poller->histories[poller->suspect->index].missed_at = line->now;
    }
    poller->suspect = NULL;
    if (!read || read->kind != COMMAND_READ)
        return;
    struct history *history = &poller->histories[read->index];
    if (exchange->result == EXCHANGE_VALUES)
        *history = (struct history){.has_worked = true};
    else if (was_answered)
        history->refusals++;
    else if (exchange->result == EXCHANGE_SILENT && line->state->health == HEALTH_OK)
        poller->suspect = read;
}
