#include "commands/commissioning/apply_run.h"

#include "base/escape.h"
#include "base/text.h"
#include "commands/commissioning/undo_command.h"
#include "model/depends.h"

static const char *describe_place(struct job *job)
{
    const char *room = options_text(job->link_options, OPTION_ROOM);
    struct buffer place = {0};
    escape_unprintable(&place, span_of(room ? room : "the projector"));
    buffer_add_text(&place, ", on ");
    connection_describe(&place, job->connection, job_state(job));
    return arena_adopt(&job->arena, buffer_release(&place));
}

/* The new one has not been sent. It is valid until the next is added. */
static struct setting_change *add_change(struct apply_run *run, struct setting_changes *changes,
                                         const struct control *control,
                                         const struct setting *before, const struct value *wanted)
{
    struct setting_change *change = ARENA_PUSH(&run->job->arena, changes->items, changes->count);
    *change = (struct setting_change){
        .control = control,
        .before = *before,
        .wanted = *wanted,
        .result = {.kind = ORDER_WRITE, .control = control, .outcome = OUTCOME_NOT_SENT},
    };
    return change;
}

/* The latest for that control, or NULL. */
static struct setting_change *find_change(const struct setting_changes *changes,
                                          const struct control *control)
{
    for (size_t i = changes->count; i-- > 0;) {
        if (changes->items[i].control == control)
            return &changes->items[i];
    }
    return NULL;
}

bool apply_run_plan(struct apply_run *run)
{
    const struct snapshot *snapshot = run->snapshot;
    const struct model *model = snapshot->model;
    struct readout *readout = &run->readout;
    if (!readout_begin(readout, run->job) || !readout_need_power(readout, "take settings"))
        return false;
    for (size_t i = 0; i < model->control_count; i++) {
        if (snapshot_settings(snapshot)->items[i].has_value ||
            snapshot_steps_set(snapshot, &model->controls[i]))
            readout_want(readout, &model->controls[i]);
    }
    if (!readout_read_wanted(readout, "Reading settings"))
        return false;
    struct setting_values predicted = setting_values_copy(&readout->found, &run->job->arena);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        for (size_t j = 0; j < model->control_count; j++) {
            const struct setting *wanted = &snapshot->stages[i].items[j];
            if (!wanted->has_value || setting_is(&predicted.items[j], &wanted->value))
                continue;
            add_change(run, &run->plan, &model->controls[j], &predicted.items[j], &wanted->value);
            predicted.items[j] = *wanted;
        }
    }
    return true;
}

/* A read that the unit's own manual does not list may be missing, and is not held against it. */
static bool has_documented_read(const struct control *control)
{
    return control->is_saved && control->read_standing == STANDING_MODEL;
}

static bool stop_unsaved(struct apply_run *run, enum status status, const struct error *cause)
{
    if (run->readout.status == STATUS_DONE)
        run->stop_reason = "the old values cannot be saved";
    return readout_stop(&run->readout, status,
                        "the old values cannot be saved, so nothing%s was written: %s",
                        run->undo.path ? " more" : "", cause->message);
}

static bool save_old_values(struct apply_run *run, const struct setting_values *stage,
                            const struct control *control)
{
    const struct model *model = stage->model;
    bool is_first = !run->undo.path;
    struct error error;
    /* An undo file that lacks most of its values would restore next to nothing. */
    if (is_first || readout_read(&run->readout, control)->read_has_failed) {
        for (size_t i = 0; i < model->control_count; i++) {
            if (stage->items[i].has_value)
                readout_read(&run->readout, &model->controls[i]);
        }
        enum status status = readout_check_failures(&run->readout, has_documented_read, &error);
        if (status != STATUS_DONE)
            return stop_unsaved(run, status, &error);
    }
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *other = &model->controls[i];
        if (other == control || undo_file_depends_on(other, control))
            undo_file_keep(&run->undo, other, readout_read(&run->readout, other));
    }
    if (run->readout.status != STATUS_DONE)
        return false;
    undo_file_leave_mode(&run->undo, control);
    if (is_first)
        run->undo.place = describe_place(run->job);
    if (!undo_file_save(&run->undo, &error))
        return stop_unsaved(run, is_first ? STATUS_WRONG_CALL : STATUS_REJECTED, &error);
    if (is_first) {
        struct buffer command = {0};
        undo_command(&command, run->undo.path, run->job->link_options);
        run->undo_command = arena_adopt(&run->job->arena, buffer_release(&command));
        job_show_undo(run->job, run->undo.path, run->undo_command);
    }
    return true;
}

/* The input can change during an apply, by auto-search or by the remote control. `is_asked_anew`
 * costs an exchange; otherwise it goes by what the engine has seen anyway. */
static bool is_input_unchanged(struct apply_run *run, bool is_asked_anew)
{
    const struct control *input = run->snapshot->model->input;
    struct order_result result;
    if (!setting_reading(&run->input))
        return true;
    if (is_asked_anew) {
        job_call(run->job, order_read(input), &result);
        if (!readout_can_go_on(&run->readout, &result))
            return false;
    }
    const struct value *now = state_answer(job_state(run->job), input);
    if (!now || value_equal(&run->input.value, now))
        return true;
    run->stop_reason = "the input has changed";
    return readout_stop(&run->readout, STATUS_REJECTED,
                        "the input changed from %s to %s while the settings were applied",
                        run->input.value.text, now->text);
}

static void mark_as_not_applied(struct setting_change *change, const char *reason)
{
    change->result.outcome = OUTCOME_NOT_APPLIED;
    text_copy(change->result.reason, sizeof change->result.reason, reason);
}

static void mark_as_stopped(const struct apply_run *run, struct setting_change *change)
{
    text_copy(change->result.reason, sizeof change->result.reason,
              run->stop_reason             ? run->stop_reason
              : job_is_cancelled(run->job) ? "cancelled"
                                           : "the link has failed");
}

/* True if the control has the wanted value afterwards, as far as anyone can tell. */
static bool write_change(struct apply_run *run, const struct setting_values *stage,
                         struct setting_change *change)
{
    const struct control *control = change->control;
    const struct order_result *result = &change->result;
    bool is_input = control == stage->model->input;
    if (change->wanted.choice && !change->wanted.choice->is_settable) {
        mark_as_not_applied(change, "the projector has no command to choose it");
        return false;
    }
    if ((!is_input && !is_input_unchanged(run, run->has_switched_input)) ||
        !save_old_values(run, stage, control)) {
        mark_as_stopped(run, change);
        return false;
    }
    job_call(run->job, order_write(control, &change->wanted), &change->result);
    readout_can_go_on(&run->readout, result);
    /* An input or a mode brings its own values, so what was read before no longer counts. */
    if (control->kind == KIND_CHOICE)
        readout_forget(&run->readout);
    *setting_values_at(&run->readout.found, control) =
        result->has_value ? setting_of(&result->value) : (struct setting){0};
    bool is_set = outcome_is_success(result->outcome) ||
                  setting_is(readout_read(&run->readout, control), &change->wanted);
    if (is_set)
        undo_file_enter_mode(&run->undo, control, &change->wanted);
    if (is_input) {
        run->input = *setting_values_at(&run->readout.found, control);
        run->has_switched_input = true;
    }
    return is_set;
}

/* The plan compared it under another input or mode, so it may differ without being planned. */
static bool depends_on_plan(const struct apply_run *run, const struct control *control)
{
    for (size_t i = 0; i < run->plan.count; i++) {
        if (write_depends_on(run->snapshot->model, control, run->plan.items[i].control))
            return true;
    }
    return false;
}

/* True if it has the wanted value afterwards. Once the run has stopped, nothing is written, and
 * what is left of the plan is listed as not sent. */
static bool write_if_different(struct apply_run *run, const struct setting_values *stage,
                               const struct control *control)
{
    const struct value *wanted = setting_values_get(stage, control);
    struct order_result blocked;
    /* It is not read either: that would give the value of another input or mode. */
    if (failed_writes_block(&run->failed, control, &blocked)) {
        struct setting_change *change =
            add_change(run, &run->done, control, &(struct setting){0}, wanted);
        change->result = blocked;
        change->is_held_back = true;
        if (run->readout.status != STATUS_DONE)
            mark_as_stopped(run, change);
        return false;
    }
    const struct setting *now = readout_read(&run->readout, control);
    if (setting_is(now, wanted))
        return true;
    if (run->readout.status == STATUS_DONE)
        return write_change(run, stage, add_change(run, &run->done, control, now, wanted));
    const struct setting_change *planned = find_change(&run->plan, control);
    bool is_plan_out_of_date = depends_on_plan(run, control);
    if (!planned && !is_plan_out_of_date)
        return true;
    mark_as_stopped(run, add_change(run, &run->done, control,
                                    now->has_value || is_plan_out_of_date ? now : &planned->before,
                                    wanted));
    return false;
}

static void write_stages(struct apply_run *run)
{
    const struct snapshot *snapshot = run->snapshot;
    size_t total = 0;
    size_t done = 0;
    for (size_t i = 0; i < snapshot->stage_count; i++)
        total += setting_values_count(&snapshot->stages[i]);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        for (size_t j = 0; j < snapshot->model->control_count; j++) {
            const struct control *control = &snapshot->model->controls[j];
            const struct setting *setting = &snapshot->stages[i].items[j];
            if (setting->has_value)
                job_progress(run->job, "Applying settings", done++, total);
            else if (!setting->is_required)
                continue;
            if (setting->is_required
                    ? setting_is(readout_read(&run->readout, control), &setting->value)
                    : write_if_different(run, &snapshot->stages[i], control))
                failed_writes_remove(&run->failed, control);
            else
                failed_writes_add(&run->failed, control, &setting->value);
        }
    }
    job_progress(run->job, NULL, 0, 0);
}

/* One write can undo another, as when a slider takes the projector out of a preset mode. */
static void verify_settings(struct apply_run *run)
{
    const struct setting_values *wanted = snapshot_settings(run->snapshot);
    const struct model *model = wanted->model;
    size_t total = setting_values_count(wanted);
    size_t done = 0;
    readout_forget(&run->readout);
    /* An input that is in the file is checked like any setting. */
    if (!setting_values_get(wanted, model->input) && !is_input_unchanged(run, true))
        return;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        const struct value *value = setting_values_get(wanted, control);
        struct setting_change *change = find_change(&run->done, control);
        if (!value || (change && change->result.outcome != OUTCOME_CONFIRMED) ||
            failed_writes_block(&run->failed, control, NULL))
            continue;
        job_progress(run->job, "Checking settings", done++, total);
        const struct setting *now = readout_read(&run->readout, control);
        bool was_rounded = change && change->result.cause.kind == BECAUSE_ROUNDED;
        if (!setting_reading(now) || setting_is(now, was_rounded ? &change->result.value : value))
            continue;
        char reason[VALUE_TEXT_MAX];
        text_format(reason, sizeof reason, "it has changed since, and reads %s", now->value.text);
        change = change ? change : add_change(run, &run->done, control, &wanted->items[i], value);
        change->result.has_value = now->has_value;
        change->result.value = now->value;
        mark_as_not_applied(change, reason);
        failed_writes_add(&run->failed, control, value);
    }
    job_progress(run->job, NULL, 0, 0);
}

void apply_run_write(struct apply_run *run)
{
    const struct model *model = run->snapshot->model;
    run->failed = (struct failed_writes){.model = model, .arena = &run->job->arena};
    undo_file_init(&run->undo, &run->readout.found, job_is_demo(run->job), &run->job->arena);
    if (model->input)
        run->input = *setting_values_at(&run->readout.found, model->input);
    write_stages(run);
    /* Without an undo file, nothing was written. */
    if (run->undo.path && run->readout.status == STATUS_DONE)
        verify_settings(run);
}

enum status apply_run_status(const struct apply_run *run)
{
    enum status worst = run->readout.status;
    for (size_t i = 0; run->readout.status == STATUS_DONE && i < run->done.count; i++) {
        const struct setting_change *change = &run->done.items[i];
        worst = status_worst(worst, change->is_held_back ? STATUS_REJECTED
                                                         : status_of(change->result.outcome));
    }
    return worst;
}
