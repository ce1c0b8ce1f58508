#include "engine/poller.h"

#include <stdlib.h>
#include <string.h>

#include "engine/order.h"

#define URGENT_PERIOD (1500 * MILLISECOND)
#define WATCHED_PERIOD (5 * SECOND)
#define MAX_DELAY (400 * MILLISECOND)
#define PAUSE_ON_A_BAD_LINE SECOND
/* Silence may be the line's fault, so a silent query is tried again now and then. */
#define FAILED_QUERY_PAUSE (30 * SECOND)

/* A `since` earlier than any real attempt. */
#define EVER_TRIED (LONG_AGO + 1)

enum {
    MAX_REFUSALS = 3,
    MAX_SILENCES = 2,
};

enum poll_tier {
    TIER_URGENT,     /* power, input and errors */
    TIER_PANEL,      /* the rest of what the model polls */
    TIER_WATCHED,    /* settings on the screen */
    TIER_BACKGROUND, /* the other settings, read once */
    TIER_NONE,
};

/* How one query has fared since the power or the input last changed. */
struct query_history {
    unsigned refusals;
    unsigned silences;
    bool has_worked;
    usec missed_at;
};

struct poller {
    const struct model *model;
    bool *is_watched; /* by control index */
    bool has_watched;
    bool has_held_up_keys;           /* then settings that are off the screen are not read ahead */
    struct query_history *histories; /* by command index */
    uint64_t epoch;
    /* The last read, if it got no answer. That is held against it only if the next request is
     * answered, since otherwise the whole line may be silent. */
    const struct command *just_missed;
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
    poller->just_missed = NULL;
    poller->has_held_up_keys = false;
}

/* A key that is pressed during the long time-out of an ignored read is dropped. */
static bool holds_up_keys(const struct poller *poller, const struct command *read)
{
    return !poller->histories[read->index].has_worked &&
           model_timeout(poller->model, read) > MAX_KEY_DELAY;
}

void poller_watch(struct poller *poller, const struct control *const *controls, size_t count)
{
    memset(poller->is_watched, 0, poller->model->control_count * sizeof *poller->is_watched);
    for (size_t i = 0; i < count; i++)
        poller->is_watched[controls[i]->index] = true;
    poller->has_watched = count > 0;
}

static enum poll_tier tier_of(const struct poller *poller, const struct control *control)
{
    if (control->reads.count == 0)
        return TIER_NONE;
    if (control->poll != POLL_NEVER)
        return control->poll <= URGENT_PERIOD ? TIER_URGENT : TIER_PANEL;
    if (poller->is_watched[control->index])
        return TIER_WATCHED;
    return poller->has_watched && !poller->has_held_up_keys && control_is_writable(control)
               ? TIER_BACKGROUND
               : TIER_NONE;
}

static usec due_time(const struct poller *poller, const struct knowledge *known,
                     const struct control *control, enum poll_tier tier)
{
    const struct reading *reading = state_reading(known->state, control);
    const struct command *read = knowledge_read_command(known, control);
    const struct query_history *history = &poller->histories[read->index];
    if (knowledge_judge(known, &control->read_needs) == TRUTH_NO ||
        (control->only_if.count > 0 && !state_has_control(known->state, control) &&
         !knowledge_prerequisite(known, control, EVER_TRIED)))
        return NEVER;
    /* A refusal may only mean "busy". The errors matter too much to stop asking for them. */
    bool may_recover = control_list_has(&poller->model->error_sources, control) &&
                       !state_is_unknown_to_unit(known->state, control);
    bool ends_refusals = control == poller->model->input && state_refuses_all(known->state);
    if (read != poller->model->probe && history->refusals >= MAX_REFUSALS && !ends_refusals)
        return may_recover ? reading->tried_at + FAILED_QUERY_PAUSE : NEVER;
    if (read != poller->model->probe &&
        history->silences >= MAX_SILENCES * (history->has_worked ? 2U : 1U))
        return holds_up_keys(poller, read) && !may_recover && tier != TIER_URGENT
                   ? NEVER
                   : history->missed_at + FAILED_QUERY_PAUSE;
    bool is_settled = !reading->is_stale && reading->tried_at > LONG_AGO;
    bool is_once = control->poll == POLL_ONCE || tier == TIER_BACKGROUND;
    if (is_once && is_settled)
        return NEVER;
    usec period = is_once || tier == TIER_WATCHED ? WATCHED_PERIOD : control->poll;
    return reading->tried_at + (is_settled ? period : usec_min(period, WATCHED_PERIOD));
}

/* Among those that are due, the lowest tier goes first; else whichever is due next. */
static const struct control *pick(const struct poller *poller, const struct knowledge *known,
                                  enum poll_tier last_tier, usec *due_at)
{
    const struct control *best = NULL;
    enum poll_tier best_tier = TIER_NONE;
    *due_at = NEVER;
    for (size_t i = 0; i < poller->model->control_count; i++) {
        const struct control *control = &poller->model->controls[i];
        enum poll_tier tier = tier_of(poller, control);
        usec due = tier <= last_tier ? due_time(poller, known, control, tier) : NEVER;
        /* It may just have been plugged in, and some units hang if they are asked more so soon. */
        if (poller->model->timing.power_only > 0 && control != poller->model->probe->control)
            due = usec_max(due, known->unreachable_at + poller->model->timing.power_only);
        if (control != poller->model->power)
            due = usec_max(due, known->state->switched_off_at + poller->model->timing.off_quiet);
        bool both_due = due <= known->now && *due_at <= known->now;
        if (both_due && tier != best_tier ? tier < best_tier : due < *due_at) {
            best = control;
            best_tier = tier;
            *due_at = due;
        }
    }
    return best;
}

static const struct command *read_for(const struct knowledge *known, const struct control *control)
{
    const struct control *first = knowledge_prerequisite(known, control, EVER_TRIED);
    return knowledge_read_command(known, first ? first : control);
}

struct poll poller_next(const struct poller *poller, const struct knowledge *known)
{
    const struct command *probe = poller->model->probe;
    enum health health = known->state->health;
    if (!probe || health != HEALTH_OK) {
        usec last = tracker_exchange(known->tracker)->ended_at;
        return (struct poll){probe,
                             health == HEALTH_UNTRIED ? LONG_AGO : last + PAUSE_ON_A_BAD_LINE};
    }
    if (poller->just_missed)
        return (struct poll){sync_command(known), LONG_AGO};
    struct poll poll = {0};
    const struct control *control = pick(poller, known, TIER_BACKGROUND, &poll.due_at);
    poll.read = control ? read_for(known, control) : NULL;
    /* If sync queries do not help, every fourth request is the read itself. */
    if (poll.read && sync_is_needed(known, poll.read) &&
        (poller->exchanges_out_of_step % (MAX_SYNCS_IN_A_ROW + 1) < MAX_SYNCS_IN_A_ROW ||
         !known->has_synced))
        poll.read = sync_command(known);
    return poll;
}

const struct command *poller_overdue(const struct poller *poller, const struct knowledge *known,
                                     usec busy_since)
{
    usec due_at = NEVER;
    if (known->now < busy_since + MAX_DELAY || known->state->health != HEALTH_OK ||
        !sync_is_in_step(known))
        return NULL;
    const struct control *control = pick(poller, known, TIER_URGENT, &due_at);
    return control && due_at + MAX_DELAY <= known->now ? read_for(known, control) : NULL;
}

void poller_observe(struct poller *poller, const struct knowledge *known,
                    const struct exchange *exchange)
{
    const struct command *read = exchange->command;
    bool was_answered = exchange_was_answered(exchange);
    if (poller->epoch != known->state->epoch)
        poller_forget(poller);
    poller->epoch = known->state->epoch;
    poller->exchanges_out_of_step = sync_is_in_step(known) ? 0 : poller->exchanges_out_of_step + 1;
    if (poller->just_missed && was_answered) {
        poller->histories[poller->just_missed->index].silences++;
        poller->histories[poller->just_missed->index].missed_at = known->now;
        poller->has_held_up_keys |= holds_up_keys(poller, poller->just_missed);
    }
    poller->just_missed = NULL;
    if (!read || read->kind != COMMAND_READ)
        return;
    struct query_history *history = &poller->histories[read->index];
    if (exchange->result == EXCHANGE_VALUES)
        *history = (struct query_history){.has_worked = true};
    else if (was_answered)
        history->refusals +=
            !state_refuses_for_a_moment(known->state, exchange->refusal, known->now);
    else if (exchange->result == EXCHANGE_SILENT && known->state->health == HEALTH_OK)
        poller->just_missed = read;
}
