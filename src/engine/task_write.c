/* A write, up to the moment when it is sent. */
#include "engine/task_facts.h"

#include "model/depends.h"
#include "model/request.h"
#include "output/status_text.h"

#define WARM_UP_POLL SECOND
/* A power state this recent needs no new question. */
#define RECENT (1500 * MILLISECOND)

enum {
    MAX_PREPARATIONS = 8
};

static void finish_with_link_problem(struct task *task, const struct line_view *line)
{
    struct buffer reason = {0};
    panel_link_problem(&reason, line->state);
    task_finish(task, OUTCOME_NO_ANSWER, buffer_text(&reason));
    buffer_free(&reason);
}

/* An acknowledgement means something only on a line that is in step and is no loopback. A silent
 * one gets the write all the same: some units hear in standby but do not answer reads. */
static void sync_first(struct task *task, const struct line_view *line)
{
    enum {
        MAX_SYNCS = 3
    };
    enum health health = line->state->health;
    bool is_known_silent = health == HEALTH_SILENT || health == HEALTH_WAITING;

    bool is_garbled = (health == HEALTH_GARBAGE || health == HEALTH_LOOPBACK) && task->fetches > 0;
    bool is_ready = health == HEALTH_OK && line_is_in_step(line);
    if (line->model->probe && !is_ready && !is_known_silent && !is_garbled &&
        task->fetches < MAX_SYNCS)
        task_fetch(task, line_sync_command(line)->control, line->now, FETCH_ONE_TRY);
    else if (health == HEALTH_LOOPBACK)
        finish_with_link_problem(task, line);
    else
        task_enter(task, PHASE_WARM_UP);
}

static void start_again_later(struct task *task, const struct line_view *line)
{
    task->not_before = line->now + WARM_UP_POLL;
    task_enter(task, PHASE_START);
}

static void wait_out_warm_up(struct task *task, const struct line_view *line)
{
    const struct control *control = task->order.control;
    const struct control *power = line->model->power;
    const struct state *state = line->state;
    if (!task->order.waits_for_warm_up || !power || power->reads.count == 0 || control == power) {
        task_enter(task, PHASE_LEARN);
        return;
    }
    if (task->fetches == 0 && state->health != HEALTH_SILENT) {
        task_fetch(task, power, line->now - (state_is_warming(state) ? 0 : RECENT), FETCH_ONE_TRY);
        return;
    }
    struct values values = state_values(state);
    bool is_deaf = state->health == HEALTH_WAITING;
    /* A unit without the power read will never say that it is warm. */
    bool must_be_warm = state_is_unknown_to_unit(state, power) &&
                        line->now >= state->switched_on_at + line->model->timing.warm_up;
    bool is_too_early = (state_is_warming(state) || state->is_starting) && !must_be_warm &&
                        condition_judge(&control->needs, &values) != TRUTH_YES;
    if ((is_deaf || is_too_early) &&
        line->now < task->submitted_at + line->model->timing.longest_warm_up)
        start_again_later(task, line);
    else
        task_enter(task, PHASE_LEARN);
}

static const struct command *write_command(const struct task *task, const struct line_view *line)
{
    struct values values = state_last_values(line->state);
    return variants_pick(&task->order.control->writes, &values);
}

static usec shared_fields_since(const struct task *task)
{
    return task->order.fresh_since && task->sends == 0 ? task->order.fresh_since
                                                       : task->round_began_at;
}

/* A control whose value travels in the same frame, and so must be known before it is sent. */
static const struct control *shared_field(const struct task *task, const struct line_view *line)
{
    const struct pattern *request = &write_command(task, line)->request;
    for (size_t i = 0; i < request->count; i++) {
        const struct control *other = request->tokens[i].control;
        if (other && other != task->order.control && other->reads.count > 0 &&
            !fetch_value(&(struct fetch){.control = other, .since = shared_fields_since(task)},
                         line))
            return other;
    }
    return NULL;
}

static void learn_what_it_depends_on(struct task *task, const struct line_view *line)
{
    const struct control *control = task->order.control;
    usec since = task->round_began_at;
    const struct control *first = line_prerequisite(line, control, since);
    first = first ? first : line_unknown_in(line, &control->confirmed_by, since);
    /* With nothing to read back, only the state can tell that a write had no effect. */
    if (!first && task->order.waits_for_warm_up && control->reads.count == 0)
        first = line_unknown_in(line, &control->needs, since);
    if (first && line->state->health == HEALTH_OK && task->fetches < MAX_PREPARATIONS)
        task_fetch(task, first, since, FETCH_ONE_TRY);
    else if (!task_finish_if_lacking(task, line, OUTCOME_NOT_APPLIED))
        task_enter(task, PHASE_READ);
}

static void finish_unprepared(struct task *task, const struct line_view *line)
{
    struct buffer why = {0};
    enum outcome outcome = task_explain_fetch(task, line, &why);
    struct buffer reason = {0};
    buffer_printf(&reason, "%s must be read first, and cannot be", task->fetch.control->name);
    if (why.size > 0)
        buffer_add_item(&reason, ": ", buffer_text(&why));
    task_finish(task, outcome == OUTCOME_NO_ANSWER ? outcome : OUTCOME_NOT_APPLIED,
                buffer_text(&reason));
    buffer_free(&reason);
    buffer_free(&why);
}

static void read_old_value(struct task *task, const struct line_view *line)
{
    const struct control *control = task->order.control;
    bool is_relative =
        control->is_toggle || (control->kind == KIND_STEP && control->reads.count > 0);
    const struct value *fetched = task->fetches > 0 ? fetch_value(&task->fetch, line) : NULL;
    const struct control *wanted =
        is_relative ? (task->fetches ? NULL : control) : shared_field(task, line);
    if (task->fetches > 0 && !fetched && control->kind != KIND_STEP) {
        bool is_changing_signal =
            line->state->health == HEALTH_WAITING && line->now < line->state->deaf_until;
        if (is_changing_signal)
            start_again_later(task, line);
        else
            finish_unprepared(task, line);
        return;
    }
    if (wanted) {
        task_fetch(task, wanted, is_relative ? line->now : shared_fields_since(task),
                   FETCH_RETRYING);
        return;
    }
    task->had_value = is_relative && fetched;
    if (task->had_value)
        task->before = *fetched;
    if (control->is_toggle && value_equal(&task->before, &task->order.value)) {
        task->result.has_value = true;
        task->result.value = task->before;
        task_finish(task, OUTCOME_CONFIRMED, "");
        return;
    }
    task_enter(task, PHASE_SEND);
}

/* The input that this write would go to, where that matters and is known. */
static const struct choice *target_input(const struct task *task, const struct line_view *line)
{
    const struct control *input = line->model->input;
    const struct value *value = state_value(line->state, input);
    return value && write_depends_on(line->model, task->order.control, input) ? value->choice
                                                                              : NULL;
}

static void prepare_frame(struct task *task, const struct line_view *line)
{
    const struct control *control = task->order.control;
    struct values values = state_values(line->state);
    const struct choice *input = target_input(task, line);
    if (task->input && input && input != task->input) {
        task->result.has_value = false;
        task_finish(task, write_was_received(task) ? OUTCOME_NOT_APPLIED : OUTCOME_NO_ANSWER,
                    "the input changed, so it was not sent again");
        return;
    }
    if (task->sends == 0 && write_is_power(task, line) && write_switches_on(task) &&
        line->state->health == HEALTH_OK)
        task->may_be_deaf_until = line->now + line->model->timing.deaf;
    task->input = input ? input : task->input;
    task->command = task->write = write_command(task, line);
    task->verifications = 0;
    task->was_blocked = condition_judge(&control->needs, &values) == TRUTH_NO;
    task->was_confirmed_before = condition_judge(&control->confirmed_by, &values) != TRUTH_NO;
    if (request_encode(&task->frame, line->model, task->command, control, &task->order.value,
                       &values))
        task_enter(task, PHASE_AWAIT);
    else
        task_abandon(task, OUTCOME_NO_ANSWER, "a value that shares its frame is not known");
}

void task_advance_write(struct task *task, const struct line_view *line)
{
    if (task->phase == PHASE_START) {
        task->round_began_at = line->now;
        task_enter(task, PHASE_SYNC);
    } else if (task->phase == PHASE_SYNC) {
        sync_first(task, line);
    } else if (task->phase == PHASE_WARM_UP) {
        wait_out_warm_up(task, line);
    } else if (task->phase == PHASE_LEARN) {
        learn_what_it_depends_on(task, line);
    } else if (task->phase == PHASE_READ) {
        read_old_value(task, line);
    } else {
        prepare_frame(task, line);
    }
}
