/* apply: makes the projector match a snapshot, writing only what differs. */
#include "commands/commissioning/apply.h"

#include "commands/commissioning/except.h"
#include "commands/commissioning/prompts.h"
#include "commands/subcommand_list.h"

enum {
    /* More outcomes than this push the way to undo them off the screen, as the trace does. */
    FEW_OUTCOMES = 12
};

static bool is_dry_run(const struct job *job)
{
    return prompt_option(job, OPTION_DRY_RUN).count > 0;
}

static bool read_projector(struct application *run)
{
    const struct snapshot *snapshot = run->snapshot;
    struct setting_values wanted = setting_values_new(snapshot->model, &run->survey.arena);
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
    struct setting_values foreseen = setting_values_copy(&run->survey.found, &run->survey.arena);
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

static json_t *describe(const struct application *run)
{
    const struct job *job = run->job;
    return json_pack(
        "{s:o, s:b, s:o, s:b, s:b, s:o, s:o, s:o, s:o, s:o}", "file",
        json_of_text(run->snapshot->path), "from-demo", run->snapshot->is_simulated, "model",
        json_of_text(run->snapshot->model->id), "simulated", job->connection->target->is_demo,
        "dry-run", is_dry_run(job), "plan", changes_json(&run->plan, false), "skipped",
        omissions_json(run->snapshot), "results", changes_json(&run->done, true), "undo",
        json_of_text(run->undo.path), "problem", json_of_text(run->survey.problem.message));
}

static void show_end(const struct application *run)
{
    bool has_stopped = run->survey.status != STATUS_DONE;
    bool is_json = job_wants_json(run->job);
    if (is_json)
        job_print_json(run->job, describe(run));
    if (is_dry_run(run->job) && run->plan.count > 0)
        prompt_say(run->job, "Dry run: nothing was written.");
    changes_show_outcomes(run->job, &run->done);
    if (run->undo.path && !is_json &&
        (has_stopped || run->done.count > FEW_OUTCOMES || job_is_in_console(run->job)))
        apply_tell_how_to_restore(run);
}

static bool has_nothing_that_fits(const struct snapshot *snapshot)
{
    bool has_misfit = false;
    for (size_t i = 0; i < snapshot->omission_count; i++)
        has_misfit |= !snapshot->omissions[i].is_wished;
    return has_misfit && setting_values_count(snapshot_settings(snapshot)) == 0;
}

static enum status apply(struct job *job, const struct snapshot *snapshot)
{
    struct application run = {.job = job, .snapshot = snapshot};
    if (!survey_begin(&run.survey, job) || !read_projector(&run))
        return job_fail(job, survey_end(&run.survey), "nothing was written");
    make_plan(&run);
    changes_show_plan(job, &run.plan, snapshot);
    if (run.plan.count == 0 && has_nothing_that_fits(snapshot))
        survey_stop(&run.survey, STATUS_REJECTED,
                    "none of the settings fits this model, so nothing was written");
    undo_init(&run.undo, &run.survey.found, job->connection->target->is_demo);
    if (!is_dry_run(job) && run.plan.count > 0)
        apply_write(&run);
    show_end(&run);
    enum status status = survey_end(&run.survey);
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
    enum status status = prompt_read_snapshot(job, snapshot, job->arguments[0]);
    if (status != STATUS_DONE ||
        (!is_dry_run(job) && (status = job_need_to_write(job)) != STATUS_DONE) ||
        (status = job_need_model(job)) != STATUS_DONE)
        return status;
    if (!except_omit(snapshot, prompt_option(job, OPTION_EXCEPT), job->connection->model, &error))
        return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
    return prompt_fit_snapshot(job, snapshot);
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
    json_t *document =
        json_of_failure(job, problem, (const char *const[]){"from-demo", "undo", NULL});
    json_object_update_new(document, json_pack("{s:o, s:b, s:[], s:{}, s:[]}", "file",
                                               json_of_text(job->arguments[0]), "dry-run",
                                               is_dry_run(job), "plan", "skipped", "results"));
    return document;
}

const struct subcommand subcommand_apply = {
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
