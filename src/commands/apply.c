/* apply: makes the projector match a snapshot, writing only what differs. */
#include "base/text.h"
#include "commands/commissioning/apply_run.h"
#include "commands/commissioning/arguments.h"
#include "commands/commissioning/except.h"
#include "commands/subcommand_list.h"
#include "output/outcome_text.h"

enum {
    /* More rows than this scroll the undo command off the screen, so it is then repeated. */
    MAX_ROWS_BELOW_UNDO = 12
};

static bool is_dry_run(const struct job *job)
{
    return arguments_option(job, OPTION_DRY_RUN).count > 0;
}

static const char *before_text(const struct setting_change *change)
{
    return change->before.has_value ? change->before.value.text : "not read";
}

static void add_omissions(const struct job *job, const struct snapshot *snapshot)
{
    struct buffer excepted = {0};
    for (size_t i = 0; i < snapshot->omission_count; i++) {
        const struct omission *omission = &snapshot->omissions[i];
        if (omission->is_excepted)
            buffer_add_item(&excepted, ", ", omission->name);
        else
            result_add_paragraph(job->result, "Skipped %s = %s: %s", omission->name,
                                 omission->value, omission->reason);
    }
    if (excepted.size > 0)
        result_add_paragraph(job->result, "Left out: %s", buffer_text(&excepted));
    buffer_free(&excepted);
}

static void add_plan(const struct job *job, const struct apply_run *run)
{
    const struct setting_changes *plan = &run->plan;
    const struct snapshot *snapshot = run->snapshot;
    size_t total = setting_values_count(snapshot_settings(snapshot));
    add_omissions(job, snapshot);
    if (plan->count == 0) {
        result_add_paragraph(job->result, "Nothing to change: no differences in %zu setting%s.",
                             total, text_plural(total));
        return;
    }
    struct table table = {0};
    TABLE_ADD(&table, "Setting", "Now", "New", "");
    for (size_t i = 0; i < plan->count; i++) {
        const struct setting_change *change = &plan->items[i];
        TABLE_ADD(&table, change->control->name, before_text(change), change->wanted.text,
                  change->before.reason);
    }
    result_add_paragraph(
        job->result, "Plan: %zu change%s to the %s%s", plan->count, text_plural(plan->count),
        job->connection->target->is_demo ? "simulated " : "", snapshot->model->name);
    result_add_table(job->result, &table);
    if (total > 1 && run->plans_input_change)
        result_add_paragraph(job->result,
                             "The other settings are compared again once the input has changed.");
}

static void add_outcome_counts(const struct job *job, const struct setting_changes *done)
{
    struct buffer summary = {0};
    for (enum outcome outcome = 0; outcome <= OUTCOME_REPLACED; outcome++) {
        size_t count = 0;
        for (size_t i = 0; i < done->count; i++)
            count += done->items[i].result.outcome == outcome;
        if (count > 0)
            buffer_printf(&summary, "%s%zu %s", summary.size ? ", " : "", count,
                          outcome_name(outcome));
    }
    result_add_paragraph(job->result, "%s.", buffer_text(&summary));
    buffer_free(&summary);
}

static void add_advice(const struct job *job, const struct setting_changes *done)
{
    const struct advice *given = NULL;
    for (size_t i = 0; i < done->count; i++) {
        const struct order_result *result = &done->items[i].result;
        if (!result->advice || result->advice == given)
            continue;
        given = result->advice;
        job_advise(job, result);
    }
}

static void add_outcomes(const struct job *job, const struct setting_changes *done)
{
    if (done->count == 0)
        return;
    struct table table = {0};
    TABLE_ADD(&table, "");
    TABLE_ADD(&table, "Setting", "Was", "New", "Outcome");
    for (size_t i = 0; i < done->count; i++) {
        const struct setting_change *change = &done->items[i];
        struct buffer outcome = {0};
        buffer_add_text(&outcome, outcome_name(change->result.outcome));
        if (*change->result.reason)
            buffer_add_item(&outcome, ": ", change->result.reason);
        TABLE_ADD(&table, change->control->name, before_text(change), change->wanted.text,
                  buffer_text(&outcome));
        buffer_free(&outcome);
    }
    result_add_table(job->result, &table);
    add_outcome_counts(job, done);
    add_advice(job, done);
}

static json_t *json_of_changes(const struct setting_changes *changes, bool has_outcomes)
{
    json_t *array = json_array();
    for (size_t i = 0; i < changes->count; i++) {
        const struct setting_change *change = &changes->items[i];
        json_t *row = json_pack("{s:s, s:o, s:o}", "name", change->control->name, "from",
                                setting_json(&change->before, change->control), "to",
                                json_of_value(&change->wanted, change->control));
        if (has_outcomes)
            json_object_update_new(row, json_of_result(&change->result));
        json_array_append_new(array, row);
    }
    return array;
}

static json_t *json_of_omissions(const struct snapshot *snapshot)
{
    json_t *object = json_object();
    for (size_t i = 0; i < snapshot->omission_count; i++)
        json_object_set_new(object, snapshot->omissions[i].name,
                            json_of_text(snapshot->omissions[i].reason));
    return object;
}

static json_t *json_of_run(const struct apply_run *run)
{
    const struct job *job = run->job;
    return json_pack(
        "{s:o, s:b, s:o, s:b, s:b, s:o, s:o, s:o, s:o, s:o}", "file",
        json_of_text(run->snapshot->path), "from-demo", run->snapshot->is_simulated, "model",
        json_of_text(run->snapshot->model->id), "simulated", job->connection->target->is_demo,
        "dry-run", is_dry_run(job), "plan", json_of_changes(&run->plan, false), "skipped",
        json_of_omissions(run->snapshot), "results", json_of_changes(&run->done, true), "undo",
        json_of_text(run->undo.path), "problem", json_of_text(run->readout.problem.message));
}

static bool has_nothing_that_fits(const struct snapshot *snapshot)
{
    bool has_misfit = false;
    for (size_t i = 0; i < snapshot->omission_count; i++)
        has_misfit |= !snapshot->omissions[i].is_excepted;
    return has_misfit && setting_values_count(snapshot_settings(snapshot)) == 0;
}

static enum status apply(struct job *job, const struct snapshot *snapshot)
{
    struct apply_run run = {.job = job, .snapshot = snapshot};
    if (!apply_run_plan(&run))
        return job_fail(job, apply_run_end(&run), "nothing was written");
    add_plan(job, &run);
    if (run.plan.count > 0 && is_dry_run(job))
        result_add_paragraph(job->result, "Dry run: nothing was written.");
    else if (run.plan.count > 0)
        apply_run_write(&run);
    else if (has_nothing_that_fits(snapshot))
        readout_stop(&run.readout, STATUS_REJECTED,
                     "none of the settings fits this model, so nothing was written");
    result_set_document(job->result, json_of_run(&run));
    add_outcomes(job, &run.done);
    if (run.undo_command)
        job_repeat_undo(job, run.undo.path, run.undo_command,
                        run.readout.status != STATUS_DONE || run.done.count > MAX_ROWS_BELOW_UNDO);
    return apply_run_end(&run);
}

static enum status prepare(struct job *job, struct snapshot *snapshot)
{
    struct error error;
    enum status status = arguments_read_snapshot(job, snapshot, job->arguments[0]);
    if (status != STATUS_DONE ||
        (!is_dry_run(job) && (status = job_need_to_write(job)) != STATUS_DONE) ||
        (status = job_need_model(job)) != STATUS_DONE)
        return status;
    if (!except_omit(snapshot, arguments_option(job, OPTION_EXCEPT), job->connection->model,
                     &error))
        return job_refuse(job, &error);
    return arguments_fit_snapshot(job, snapshot);
}

static enum status run_apply(struct job *job)
{
    job_set_shape(job, (const char *const[]){"from-demo", "undo", NULL});
    json_object_update_new(job->result->document,
                           json_pack("{s:o, s:b, s:[], s:{}, s:[]}", "file",
                                     json_of_text(job->arguments[0]), "dry-run", is_dry_run(job),
                                     "plan", "skipped", "results"));
    struct snapshot snapshot = {0};
    enum status status = prepare(job, &snapshot);
    if (status == STATUS_DONE)
        status = apply(job, &snapshot);
    snapshot_free(&snapshot);
    return status;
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
};
