/* The part of `apply` that writes: each value only to the input and mode that it is meant for. */
#include "commands/commissioning/apply.h"

#include "base/text.h"
#include "commands/commissioning/prompts.h"
#include "model/depends.h"

/* A shell wraps the command by itself, and so keeps it fit to be copied. */
void apply_tell_how_to_restore(const struct application *run)
{
    const struct job *job = run->job;
    if (job->user->show_undo) {
        job->user->show_undo(job->user->context, run->undo.path);
        return;
    }
    struct buffer command = {0};
    undo_command(&command, run->undo.path, job_is_in_console(job) ? NULL : job->link_options);
    /* A cancel may mean that nobody reads standard output any more. */
    if (job_wants_json(job) || job_is_cancelled(job))
        job_fail(run->job, STATUS_DONE, "to restore the old values: %s", buffer_text(&command));
    else if (job_is_in_console(run->job))
        prompt_say(run->job, "To restore the old values: %s", buffer_text(&command));
    else
        job_print(run->job, "To restore the old values:\n  %s", buffer_text(&command));
    buffer_free(&command);
}

/* A unit may well lack a read that its manual does not list. */
static bool has_documented_read(const struct control *control)
{
    return control->is_saved && control->read_standing == STANDING_MODEL;
}

/* An undo file that lacks most of its values would restore next to nothing. */
static enum status judge_old_values(struct application *run, const struct setting_values *stage,
                                    struct error *error)
{
    for (size_t i = 0; i < stage->model->control_count; i++) {
        if (stage->items[i].has_value)
            survey_read(&run->survey, &stage->model->controls[i]);
    }
    return survey_judge_losses(&run->survey, has_documented_read, error);
}

static bool stop_unsaved(struct application *run, enum status status, const struct error *cause)
{
    if (run->survey.status == STATUS_DONE)
        run->stop_reason = "the old values cannot be saved";
    return survey_stop(&run->survey, status,
                       "the old values cannot be saved, so nothing%s was written: %s",
                       run->undo.path ? " more" : "", cause->message);
}

static bool save_old_values(struct application *run, const struct setting_values *stage,
                            const struct control *control)
{
    const struct model *model = stage->model;
    bool is_first = !run->undo.path;
    struct error error;
    if (is_first || survey_read(&run->survey, control)->is_lost) {
        enum status status = judge_old_values(run, stage, &error);
        if (status != STATUS_DONE)
            return stop_unsaved(run, status, &error);
    }
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *other = &model->controls[i];
        if (other == control || undo_depends_on(other, control))
            undo_keep(&run->undo, other, survey_read(&run->survey, other));
    }
    if (run->survey.status != STATUS_DONE)
        return false;
    undo_leave(&run->undo, control);
    if (!undo_save(&run->undo, &error))
        return stop_unsaved(run, is_first ? STATUS_WRONG_CALL : STATUS_REJECTED, &error);
    if (is_first)
        apply_tell_how_to_restore(run);
    return true;
}

/* A projector that searches for a signal leaves an empty input by itself, and a remote control
 * works during an apply too. Unless `is_asked_anew`, this goes by what has been seen anyway. */
static bool is_input_steady(struct application *run, bool is_asked_anew)
{
    const struct control *input = run->snapshot->model->input;
    struct order_result result;
    if (!run->input.has_value)
        return true;
    if (is_asked_anew) {
        job_call(run->job, order_read(input), &result);
        if (!survey_can_go_on(&run->survey, &result))
            return false;
    }
    const struct value *now = state_value(job_state(run->job), input);
    if (!now || setting_is(&run->input, now))
        return true;
    run->stop_reason = "the input has changed";
    return survey_stop(&run->survey, STATUS_REJECTED,
                       "the input changed from %s to %s while the settings were applied",
                       run->input.value.text, now->text);
}

static void overrule(struct change *change, const char *reason)
{
    change->result.outcome = OUTCOME_NOT_APPLIED;
    text_copy(change->result.reason, sizeof change->result.reason, reason);
}

static void mark_as_stopped(const struct application *run, struct change *change)
{
    text_copy(change->result.reason, sizeof change->result.reason,
              run->stop_reason             ? run->stop_reason
              : job_is_cancelled(run->job) ? "cancelled"
                                           : "the link has failed");
}

/* True if the control has the wanted value afterwards, as far as anyone can tell. */
static bool write_change(struct application *run, const struct setting_values *stage,
                         struct change *change)
{
    const struct control *control = change->control;
    const struct order_result *result = &change->result;
    bool is_input = control == stage->model->input;
    if (change->wanted.choice && !change->wanted.choice->is_settable) {
        overrule(change, "the projector has no command to choose it");
        return false;
    }
    if ((!is_input && !is_input_steady(run, run->has_switched_input)) ||
        !save_old_values(run, stage, control)) {
        mark_as_stopped(run, change);
        return false;
    }
    run->writes++;
    job_call(run->job, order_write(control, &change->wanted), &change->result);
    survey_can_go_on(&run->survey, result);
    /* An input or a mode brings its own values, so what was read before no longer counts. */
    if (control->kind == KIND_CHOICE)
        survey_refresh(&run->survey);
    *setting_values_at(&run->survey.found, control) =
        result->has_value ? setting_of(&result->value) : (struct setting){0};
    bool is_set = outcome_is_success(result->outcome) ||
                  setting_is(survey_read(&run->survey, control), &change->wanted);
    if (is_set)
        undo_enter(&run->undo, control, &change->wanted);
    if (is_input) {
        run->input = *setting_values_at(&run->survey.found, control);
        run->has_switched_input = true;
    }
    return is_set;
}

/* The plan compared it under another input or mode, so it may differ without being planned. */
static bool depends_on_plan(const struct application *run, const struct control *control)
{
    for (size_t i = 0; i < run->plan.count; i++) {
        if (write_depends_on(run->snapshot->model, control, run->plan.items[i].control))
            return true;
    }
    return false;
}

static bool settle(struct application *run, const struct setting_values *stage,
                   const struct control *control)
{
    const struct value *wanted = setting_values_get(stage, control);
    struct order_result blocked;
    /* It is not read either: that would give the value of another input or mode. */
    if (failed_writes_block(&run->failed, control, &blocked)) {
        struct change *change = changes_add(&run->done, control, &(struct setting){0}, wanted);
        change->result = blocked;
        change->is_held_back = true;
        if (run->survey.status != STATUS_DONE)
            mark_as_stopped(run, change);
        return false;
    }
    const struct setting *now = survey_read(&run->survey, control);
    if (setting_is(now, wanted))
        return true;
    if (run->survey.status == STATUS_DONE)
        return write_change(run, stage, changes_add(&run->done, control, now, wanted));
    const struct change *planned = changes_find(&run->plan, control);
    bool is_plan_out_of_date = depends_on_plan(run, control);
    if (!planned && !is_plan_out_of_date)
        return true;
    mark_as_stopped(run, changes_add(&run->done, control,
                                     now->has_value || is_plan_out_of_date ? now : &planned->before,
                                     wanted));
    return false;
}

static void apply_setting(struct application *run, const struct setting_values *stage,
                          const struct control *control)
{
    const struct setting *setting = setting_values_at(stage, control);
    if (setting->is_required ? setting_is(survey_read(&run->survey, control), &setting->value)
                             : settle(run, stage, control))
        failed_writes_remove(&run->failed, control);
    else
        failed_writes_add(&run->failed, control, &setting->value);
}

static void carry_out(struct application *run)
{
    const struct snapshot *snapshot = run->snapshot;
    size_t total = 0;
    size_t done = 0;
    for (size_t i = 0; i < snapshot->stage_count; i++)
        total += setting_values_count(&snapshot->stages[i]);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        for (size_t j = 0; j < snapshot->model->control_count; j++) {
            const struct setting *setting = &snapshot->stages[i].items[j];
            if (setting->has_value)
                job_progress(run->job, "Applying settings", done++, total);
            if (setting->has_value || setting->is_required)
                apply_setting(run, &snapshot->stages[i], &snapshot->model->controls[j]);
        }
    }
    job_progress(run->job, NULL, 0, 0);
}

/* One write can undo another, as when a slider takes the projector out of a preset mode. */
static void check_result(struct application *run)
{
    const struct setting_values *wanted = snapshot_settings(run->snapshot);
    const struct model *model = wanted->model;
    size_t total = setting_values_count(wanted);
    size_t done = 0;
    survey_refresh(&run->survey);
    /* An input that is in the file is checked like any setting. */
    if (!setting_values_get(wanted, model->input) && !is_input_steady(run, true))
        return;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        const struct value *value = setting_values_get(wanted, control);
        struct change *change = changes_find(&run->done, control);
        if (!value || (change && change->result.outcome != OUTCOME_CONFIRMED) ||
            failed_writes_block(&run->failed, control, NULL))
            continue;
        job_progress(run->job, "Checking settings", done++, total);
        const struct setting *now = survey_read(&run->survey, control);
        if (!now->has_value || setting_is(now, value))
            continue;
        char reason[VALUE_TEXT_MAX];
        text_format(reason, sizeof reason, "it has changed since, and reads %s", now->value.text);
        change = change ? change : changes_add(&run->done, control, &wanted->items[i], value);
        change->result.has_value = true;
        change->result.value = now->value;
        overrule(change, reason);
        failed_writes_add(&run->failed, control, value);
    }
    job_progress(run->job, NULL, 0, 0);
}

void apply_write(struct application *run)
{
    const struct model *model = run->snapshot->model;
    run->failed.model = model;
    if (model->input)
        run->input = *setting_values_at(&run->survey.found, model->input);
    carry_out(run);
    if (run->writes > 0 && run->survey.status == STATUS_DONE)
        check_result(run);
    failed_writes_free(&run->failed);
}
