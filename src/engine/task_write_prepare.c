/* A write, up to the moment when it is sent. */
#include "engine/task_internal.h"

#include "model/depends.h"
#include "model/other_codes.h"
#include "model/request.h"

#define WARM_UP_POLL SECOND
/* A power state that is no older than this is not read again. */
#define MAX_POWER_AGE (1500 * MILLISECOND)

/* An acknowledgement means something only on a line that is in step and is no loopback. A silent
 * line gets the write all the same: some units obey in standby but do not answer reads. */
static void get_in_step(struct task *task)
{
    const struct knowledge *known = task->known;
    enum health health = known->state->health;
    bool is_silent = health == HEALTH_SILENT || health == HEALTH_WAITING;
    bool is_garbled = (health == HEALTH_GARBAGE || health == HEALTH_LOOPBACK) && task->fetches > 0;
    bool is_ready = health == HEALTH_OK && sync_is_in_step(known);
    if (known->model->probe && !is_ready && !is_silent && !is_garbled &&
        task->fetches < MAX_SYNCS_IN_A_ROW)
        task_fetch(task, sync_command(known)->control, known->now, FETCH_ONE_TRY);
    else if (health == HEALTH_LOOPBACK)
        task_finish(task, OUTCOME_NO_ANSWER, BECAUSE_LINK_HEALTH);
    else
        task_enter(task, PHASE_WAIT_FOR_WARM_UP);
}

static bool is_too_early(const struct task *task)
{
    const struct knowledge *known = task->known;
    const struct state *state = known->state;
    if (task_write_is_power_on(task))
        return state_power(state) == POWER_COOLING;
    /* A unit that refuses the power read will never say that it is on, so go by the clock. */
    bool must_be_warm = state_is_unknown_to_unit(state, known->model->power) &&
                        known->now >= state->switched_on_at + known->model->timing.warm_up;
    bool is_warming = (state_is_warming(state) || state->is_starting) && !must_be_warm;
    return state->health == HEALTH_WAITING ||
           (is_warming && (task_write_is_power(task) ||
                           knowledge_judge(known, &task->order.control->needs) != TRUTH_YES));
}

/* For a power on, it is the cooling that is waited out. */
static void wait_for_warm_up(struct task *task)
{
    const struct knowledge *known = task->known;
    const struct control *power = known->model->power;
    bool may_wait = task_may_wait(task) && power && power->reads.count > 0;
    if (may_wait && task->fetches == 0 && known->state->health != HEALTH_SILENT)
        task_fetch(task, power, known->now - (is_too_early(task) ? 0 : MAX_POWER_AGE),
                   FETCH_ONE_TRY);
    else if (may_wait && is_too_early(task))
        task_enter_later(task, PHASE_START, WARM_UP_POLL);
    else
        task_enter(task, PHASE_READ_PREREQUISITES);
}

/* The reading that brings the unit's own range, if that is still worth asking for. Else NULL. */
static const struct control *missing_range(const struct task *task)
{
    const struct state *state = task->known->state;
    const struct control *source = range_source(task->order.control);
    return source && !state_value(state, source) && !state_is_unknown_to_unit(state, source) &&
                   state_reading(state, source)->tried_at < task->try_began_at
               ? source
               : NULL;
}

/* Gives the order's choice the code to try next, once the unit has been asked what that code stands
 * for on it. False while that is being read, and when no code is left. */
static bool pick_code(struct task *task)
{
    const struct control *control = task->order.control;
    struct value *value = &task->order.value;
    struct values unit = state_last_values(task->known->state);
    if (control->other_code_count == 0 || !value->choice)
        return true;
    if (!other_codes_pick(value, control, task->code_place, &unit)) {
        if (task->sends == 0)
            task_finish(task, OUTCOME_NOT_APPLIED, BECAUSE_CODE_IS_TAKEN);
        else
            task_write_end_unconfirmed(task, OUTCOME_NOT_APPLIED);
        return false;
    }
    const struct condition *open = other_codes_open_condition(value, control, WIRE_REQUEST, &unit);
    const struct control *missing =
        open ? knowledge_missing_for(task->known, open, task->try_began_at) : NULL;
    if (!missing || task->fetches >= MAX_PREREQUISITES)
        return true;
    task_fetch(task, missing, task->try_began_at, FETCH_RETRYING);
    return false;
}

static void read_prerequisites(struct task *task)
{
    const struct knowledge *known = task->known;
    const struct control *control = task->order.control;
    usec since = task->try_began_at;
    const struct control *missing = knowledge_prerequisite(known, control, since);
    if (!missing)
        missing = knowledge_missing_for(known, &control->confirmed_by, since);
    if (!missing)
        missing = missing_range(task);
    /* With nothing to read back, only the state can tell that a write had no effect. */
    if (!missing && task->order.waits_for_warm_up && control->reads.count == 0)
        missing = knowledge_missing_for(known, &control->needs, since);
    struct values values = state_values(known->state);
    struct range range = range_of(control, &values);
    if (missing && known->state->health == HEALTH_OK && task->fetches < MAX_PREREQUISITES)
        task_fetch(task, missing, since, FETCH_ONE_TRY);
    else if (range.is_told && task->sends == 0 && !range_holds(range, task->order.value.number))
        task_finish(task, OUTCOME_NOT_APPLIED, BECAUSE_OUT_OF_RANGE);
    else if (!task_finish_if_lacking(task, OUTCOME_NOT_APPLIED) && pick_code(task))
        task_enter(task, PHASE_READ_VALUES);
}

static const struct command *write_command(const struct task *task)
{
    const struct control *control = task->order.control;
    return control->is_stepped
               ? control_step(control, task->order.value.number > task->old_value.number)
               : knowledge_command(task->known, &control->writes);
}

/* "00P+05+00+00" sets red, green and blue at once, so setting red needs the other two. This starts
 * to read the first such value that is not fresh. False if there is none. */
static bool fetch_shared_field(struct task *task)
{
    const struct pattern *request = &write_command(task)->request;
    usec since =
        task->order.fresh_since && task->sends == 0 ? task->order.fresh_since : task->try_began_at;
    for (size_t i = 0; i < request->count; i++) {
        const struct control *other = request->tokens[i].control;
        if (other && other != task->order.control && other->reads.count > 0 &&
            !fetch_value(&(struct fetch){.known = task->known, .control = other, .since = since})) {
            task_fetch(task, other, since, FETCH_RETRYING);
            return true;
        }
    }
    return false;
}

static void handle_unread_value(struct task *task)
{
    const struct state *state = task->known->state;
    const char *refusal = state_reading(state, task->fetch.control)->refusal;
    usec now = task->known->now;
    /* The unit is starting or changing signal, and will answer again soon. */
    if ((state->health == HEALTH_WAITING && now < state->deaf_until) ||
        (task_may_wait(task) && state_refuses_for_a_moment(state, refusal, now))) {
        task_enter_later(task, PHASE_START, WARM_UP_POLL);
        return;
    }
    task->result.cause.unread = task->fetch.control;
    task_finish_unread(task);
    if (task->result.outcome != OUTCOME_NO_ANSWER)
        task->result.outcome = OUTCOME_NOT_APPLIED;
}

static void read_start_of_steps(struct task *task)
{
    if (task->fetches == 0)
        task_fetch(task, task->order.control,
                   task->order.fresh_since &&
                           !state_reading(task->known->state, task->order.control)->refusal
                       ? task->order.fresh_since
                       : task->known->now,
                   FETCH_RETRYING);
    else if (fetch_value(&task->fetch))
        task_write_begin_steps(task, fetch_value(&task->fetch));
    else
        handle_unread_value(task);
}

/* Only a change from the old value tells a write that was rounded from one that was ignored. The
 * write goes out even if that cannot be read. True while it is being read. */
static bool read_value_before_rounding(struct task *task)
{
    const struct control *control = task->order.control;
    if (control->rounding == 0 || control->reads.count == 0 || task->sends > 0)
        return false;
    if (task->fetches == 0) {
        task_fetch(task, control,
                   task->order.fresh_since ? task->order.fresh_since : task->try_began_at,
                   FETCH_RETRYING);
        return true;
    }
    if (task->fetch.control == control) {
        task->has_old_value = fetch_value(&task->fetch) != NULL;
        if (task->has_old_value)
            task->old_value = *fetch_value(&task->fetch);
    }
    return false;
}

/* A toggle is pressed only if its value differs, and a step is judged against its old value. */
static void read_values(struct task *task)
{
    const struct control *control = task->order.control;
    const struct reading *reading = state_reading(task->known->state, control);
    /* A step's read that no manual promises gets one chance, so that it does not slow each step. */
    bool is_doubtful = control->kind == KIND_STEP && control->read_standing != STANDING_MODEL &&
                       !reading->has_value;
    bool needs_old_value =
        control->is_toggle || (control->kind == KIND_STEP && control->reads.count > 0 &&
                               !(is_doubtful && reading->status == READING_SILENT));
    if (read_value_before_rounding(task))
        return;
    const struct value *fetched = task->fetches > 0 ? fetch_value(&task->fetch) : NULL;
    bool can_do_without =
        control->kind == KIND_STEP || (control->rounding > 0 && task->fetch.control == control);
    if (task->fetches > 0 && !fetched && !can_do_without) {
        handle_unread_value(task);
        return;
    }
    if (needs_old_value && task->fetches == 0) {
        task_fetch(task, control, task->known->now, is_doubtful ? FETCH_ONE_TRY : FETCH_RETRYING);
        return;
    }
    if (!needs_old_value && fetch_shared_field(task))
        return;
    if (needs_old_value)
        task->has_old_value = fetched != NULL;
    if (needs_old_value && fetched)
        task->old_value = *fetched;
    if (control->is_toggle && value_equal(&task->old_value, &task->order.value))
        task_finish_with_value(task, &task->old_value);
    else
        task_enter(task, PHASE_ENCODE);
}

static void encode(struct task *task)
{
    const struct knowledge *known = task->known;
    const struct control *control = task->order.control;
    const struct value *value = state_value(known->state, known->model->input);
    /* The input that this write would go to, where that matters and is known. */
    const struct choice *input =
        value && write_depends_on(known->model, control, known->model->input) ? value->choice
                                                                              : NULL;
    if (task->input && input && input != task->input) {
        task->result.has_value = false;
        task_finish(task, task_write_was_received(task) ? OUTCOME_NOT_APPLIED : OUTCOME_NO_ANSWER,
                    BECAUSE_INPUT_CHANGED);
        return;
    }
    task->was_line_good = known->state->health == HEALTH_OK;
    const struct value *unlisted = state_unlisted(known->state, control);
    if (task->sends == 0 && unlisted)
        task->old_value = *unlisted;
    task->was_locked_out = task_write_lockout(task).kind != LOCKOUT_NONE;
    if (task->sends == 0 && task->was_line_good && control_is_setting(control))
        task->may_be_deaf_until =
            known->now + (task_write_is_power_on(task) ? known->model->timing.deaf : control->deaf);
    task->input = input ? input : task->input;
    task->command = task->write = write_command(task);
    task->read_backs = 0;
    task->was_blocked = knowledge_judge(known, &control->needs) == TRUTH_NO;
    task->was_confirmed_before = knowledge_judge(known, &control->confirmed_by) != TRUTH_NO;
    struct values values = state_values(known->state);
    if (request_encode(&task->frame, known->model, task->command, control, &task->order.value,
                       &values))
        task_enter(task, PHASE_SEND);
    else
        task_abandon(task, BECAUSE_SHARED_FIELD_UNKNOWN);
}

void task_write_prepare(struct task *task)
{
    if (task->phase == PHASE_START) {
        task->try_began_at = task->known->now;
        task_enter(task, PHASE_SYNC);
    } else if (task->phase == PHASE_SYNC) {
        get_in_step(task);
    } else if (task->phase == PHASE_WAIT_FOR_WARM_UP) {
        wait_for_warm_up(task);
    } else if (task->phase == PHASE_READ_PREREQUISITES) {
        read_prerequisites(task);
    } else if (task->phase == PHASE_READ_VALUES && task->order.control->is_stepped) {
        read_start_of_steps(task);
    } else if (task->phase == PHASE_READ_VALUES) {
        read_values(task);
    } else {
        encode(task);
    }
}
