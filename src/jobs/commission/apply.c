/* apply: makes the projector match a snapshot, writing only what differs. */
#include "base/text.h"
#include "jobs/commission/changes.h"
#include "jobs/commission/desk.h"
#include "jobs/commission/except.h"
#include "jobs/commission/survey.h"
#include "jobs/commission/undo.h"
#include "jobs/verb_list.h"

enum {
    /* More outcomes than this push the way to undo them off the screen, as the trace does. */
    FEW_OUTCOMES = 12
};

struct application {
    struct job *job;
    const struct snapshot *snapshot;
    struct survey survey;
    struct undo undo;
    struct changes plan;
    struct changes done;
    size_t writes;
};

static bool is_dry_run(const struct job *job)
{
    return desk_option(job, OPTION_DRY_RUN).count > 0;
}

static bool read_projector(struct application *run)
{
    const struct snapshot *snapshot = run->snapshot;
    struct settings wanted = settings_new(snapshot->model, &run->survey.arena);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        for (size_t j = 0; j < snapshot->model->control_count; j++)
            wanted.items[j].is_listed |= snapshot->stages[i].items[j].has_value;
    }
    return survey_need_power(&run->survey, "take settings") &&
           survey_read_all(&run->survey, &wanted, "Reading settings");
}

static void make_plan(struct application *run)
{
    const struct snapshot *snapshot = run->snapshot;
    struct settings foreseen = settings_copy(&run->survey.found, &run->survey.arena);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        for (size_t j = 0; j < snapshot->model->control_count; j++) {
            const struct setting *wanted = &snapshot->stages[i].items[j];
            if (!wanted->has_value || setting_is(&foreseen.items[j], &wanted->value))
                continue;
            changes_add(&run->plan, &snapshot->model->controls[j], &foreseen.items[j],
                        &wanted->value);
            foreseen.items[j] = *wanted;
        }
    }
}

/* A shell wraps the command by itself, and so keeps it fit to be copied. */
static void tell_how_to_restore(const struct application *run)
{
    const struct job *job = run->job;
    if (job->user->show_undo) {
        job->user->show_undo(job->user->context, run->undo.path);
        return;
    }
    struct buffer command = {0};
    undo_command(&command, run->undo.path,
                 job_is_in_console(job) ? NULL : job->connection->options);
    if (job_wants_json(run->job))
        job_fail(run->job, STATUS_DONE, "to restore the old values: %s", buffer_text(&command));
    else if (job_is_in_console(run->job))
        desk_say(run->job, "To restore the old values: %s", buffer_text(&command));
    else
        job_print(run->job, "To restore the old values:\n  %s", buffer_text(&command));
    buffer_free(&command);
}

static bool save_old_values(struct application *run, const struct control *control)
{
    const struct model *model = run->snapshot->model;
    bool is_first = !run->undo.path;
    struct error error;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *other = &model->controls[i];
        if (other == control || undo_depends_on(other, control))
            undo_keep(&run->undo, other, survey_read(&run->survey, other));
    }
    if (run->survey.status != STATUS_DONE)
        return false;
    if (!undo_save(&run->undo, &error))
        return survey_stop(&run->survey, is_first ? STATUS_WRONG_CALL : STATUS_REJECTED,
                           "the old values cannot be saved, so nothing%s was written: %s",
                           is_first ? "" : " more", error.message);
    if (is_first)
        tell_how_to_restore(run);
    return true;
}

static void overrule(struct change *change, const char *reason)
{
    change->result.outcome = OUTCOME_NOT_APPLIED;
    text_copy(change->result.reason, sizeof change->result.reason, reason);
}

static void write_change(struct application *run, struct change *change)
{
    const struct control *control = change->control;
    const struct result *result = &change->result;
    if (change->wanted.choice && !change->wanted.choice->is_settable) {
        overrule(change, "the projector has no command to choose it");
        return;
    }
    if (!save_old_values(run, control))
        return;
    run->writes++;
    job_call(run->job, order_write(control, &change->wanted), &change->result);
    survey_can_go_on(&run->survey, result);
    /* An input or a mode brings its own values, so what was read before no longer counts. */
    if (control->kind == KIND_CHOICE)
        survey_refresh(&run->survey);
    *settings_at(&run->survey.found, control) =
        result->has_value ? setting_of(&result->value) : (struct setting){0};
    if (outcome_is_success(result->outcome) ||
        setting_is(survey_read(&run->survey, control), &change->wanted))
        undo_enter(&run->undo, control, &change->wanted);
}

static void settle(struct application *run, const struct control *control,
                   const struct value *wanted)
{
    const struct setting *now = survey_read(&run->survey, control);
    if (setting_is(now, wanted))
        return;
    const struct change *planned = changes_find(&run->plan, control);
    if (run->survey.status == STATUS_DONE)
        write_change(run, changes_add(&run->done, control, now, wanted));
    else if (planned)
        changes_add(&run->done, control, now->has_value ? now : &planned->before, wanted);
}

static void carry_out(struct application *run)
{
    const struct snapshot *snapshot = run->snapshot;
    size_t total = 0;
    size_t done = 0;
    for (size_t i = 0; i < snapshot->stage_count; i++)
        total += settings_count(&snapshot->stages[i]);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        for (size_t j = 0; j < snapshot->model->control_count; j++) {
            const struct control *control = &snapshot->model->controls[j];
            const struct value *wanted = settings_value(&snapshot->stages[i], control);
            if (!wanted)
                continue;
            job_progress(run->job, "Applying settings", done++, total);
            settle(run, control, wanted);
        }
    }
    job_progress(run->job, NULL, 0, 0);
}

/* One write can undo another, as when a slider takes the projector out of a preset mode. */
static void check_result(struct application *run)
{
    const struct settings *wanted = snapshot_settings(run->snapshot);
    const struct model *model = wanted->model;
    size_t total = settings_count(wanted);
    size_t done = 0;
    survey_refresh(&run->survey);
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        const struct value *value = settings_value(wanted, control);
        struct change *change = changes_find(&run->done, control);
        if (!value || (change && change->result.outcome != OUTCOME_CONFIRMED))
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
    }
    job_progress(run->job, NULL, 0, 0);
}

static json_t *describe(const struct application *run)
{
    const struct job *job = run->job;
    return json_pack(
        "{s:o, s:o, s:b, s:b, s:o, s:o, s:o, s:o, s:o}", "file", json_of_text(run->snapshot->path),
        "model", json_of_text(run->snapshot->model->id), "simulated", job->connection->is_demo,
        "dry-run", is_dry_run(job), "plan", changes_json(&run->plan, false), "skipped",
        omissions_json(run->snapshot), "results", changes_json(&run->done, true), "undo",
        json_of_text(run->undo.path), "problem", json_of_text(run->survey.problem.message));
}

static void show_end(const struct application *run)
{
    const struct change *input = changes_find(&run->done, run->snapshot->model->input);
    if (job_wants_json(run->job)) {
        job_print_json(run->job, describe(run));
        return;
    }
    if (is_dry_run(run->job) && run->plan.count > 0)
        desk_say(run->job, "Dry run: nothing was written.");
    changes_show_outcomes(run->job, &run->done);
    if (input && !outcome_is_success(input->result.outcome) && run->writes > 1)
        desk_say(run->job, "The input is not the file's, so the rest may have gone to another.");
    if (run->undo.path && (run->done.count > FEW_OUTCOMES || job_is_in_console(run->job)))
        tell_how_to_restore(run);
}

static enum status apply(struct job *job, const struct snapshot *snapshot)
{
    struct application run = {.job = job, .snapshot = snapshot};
    if (!survey_begin(&run.survey, job) || !read_projector(&run))
        return survey_end(&run.survey, false);
    make_plan(&run);
    changes_show_plan(job, &run.plan, snapshot);
    undo_init(&run.undo, &run.survey.found, job->connection->is_demo);
    if (!is_dry_run(job) && run.plan.count > 0)
        carry_out(&run);
    if (run.writes > 0 && run.survey.status == STATUS_DONE)
        check_result(&run);
    show_end(&run);
    enum status status = survey_end(&run.survey, true);
    if (status == STATUS_DONE)
        status = changes_status(&run.done);
    undo_free(&run.undo);
    changes_free(&run.plan);
    changes_free(&run.done);
    return status;
}

static enum status prepare(struct job *job, struct snapshot *snapshot)
{
    struct error error;
    enum status status = desk_read_snapshot(job, snapshot, job->arguments[0]);
    if (status != STATUS_DONE ||
        (!is_dry_run(job) && (status = job_need_to_write(job)) != STATUS_DONE) ||
        (status = job_need_model(job)) != STATUS_DONE)
        return status;
    if (!except_omit(snapshot, desk_option(job, OPTION_EXCEPT), job->connection->model, &error))
        return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
    return desk_fit_snapshot(job, snapshot);
}

static enum status run_apply(struct job *job)
{
    struct snapshot snapshot = {0};
    enum status status = prepare(job, &snapshot);
    if (status == STATUS_DONE)
        status = apply(job, &snapshot);
    snapshot_free(&snapshot);
    return status;
}

static json_t *describe_failure(const struct job *job, const char *problem)
{
    json_t *document = json_of_failure(job, problem, (const char *const[]){"undo", NULL});
    json_object_update_new(document, json_pack("{s:o, s:b, s:[], s:{}, s:[]}", "file",
                                               json_of_text(job->arguments[0]), "dry-run",
                                               is_dry_run(job), "plan", "skipped", "results"));
    return document;
}

const struct verb verb_apply = {
    .name = "apply",
    .usage = "[--dry-run] [--except NAMES] FILE",
    .summary = "load a snapshot into the projector",
    .details = "Checks the whole file, shows the plan, saves the old values, then writes what "
               "differs and reads it back. --dry-run stops after the plan. --except leaves out "
               "settings or groups, as in --except keystone,sound.",
    .takes = TAKES_FILE,
    .fewest_arguments = 1,
    .most_arguments = 1,
    .options = OPTION_BIT(OPTION_DRY_RUN) | OPTION_BIT(OPTION_EXCEPT),
    .run = run_apply,
    .describe_failure = describe_failure,
};
