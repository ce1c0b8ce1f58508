/* apply: makes the projector match a snapshot, writing only what differs. */
#include "base/text.h"
#include "commands/commissioning/apply_run.h"
#include "commands/commissioning/arguments.h"
#include "commands/common/capabilities.h"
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
    return setting_reading(&change->before) ? change->before.value.text : "not read";
}

/* Returns how many of them do not fit the model. */
static size_t add_omissions(const struct job *job, const struct snapshot *snapshot, json_t *skipped)
{
    size_t misfits = 0;
    LOCAL_BUFFER(excepted);
    for (size_t i = 0; i < snapshot->omission_count; i++) {
        const struct omission *omission = &snapshot->omissions[i];
        json_object_set_new(skipped, omission->name, json_of_text(omission->reason));
        misfits += !omission->is_excepted;
        if (omission->is_excepted)
            buffer_add_item(&excepted, ", ", omission->name);
        else
            result_add_paragraph(job->result, "Skipped %s = %s: %s", omission->name,
                                 omission->value, omission->reason);
    }
    if (excepted.size > 0)
        result_add_paragraph(job->result, "Left out: %s", buffer_text(&excepted));
    return misfits;
}

static void add_plan(const struct job *job, const struct apply_run *run)
{
    const struct setting_changes *plan = &run->plan;
    const struct snapshot *snapshot = run->snapshot;
    size_t total = setting_values_count(snapshot_settings(snapshot));
    if (plan->count == 0) {
        result_add_paragraph(job->result, "Nothing to change: no differences in %zu setting%s.",
                             total, text_plural(total));
        return;
    }
    struct table table = {0};
    bool changes_input = false;
    TABLE_ADD(&table, "Setting", "Now", "New", "");
    for (size_t i = 0; i < plan->count; i++) {
        const struct setting_change *change = &plan->items[i];
        TABLE_ADD(&table, change->control->name, before_text(change), change->wanted.text,
                  change->before.value.mismatch ? "undo cannot restore it" : change->before.reason);
        changes_input |= change->control == snapshot->model->input;
    }
    result_add_paragraph(job->result, "Plan: %zu change%s to the %s%s", plan->count,
                         text_plural(plan->count), job_is_demo(job) ? "simulated " : "",
                         snapshot->model->name);
    result_add_table(job->result, &table);
    if (total > 1 && changes_input)
        result_add_paragraph(job->result,
                             "The other settings are compared again once the input has changed.");
}

static void add_outcomes(const struct job *job, const struct setting_changes *done)
{
    struct table table = {0};
    size_t counts[OUTCOME_REPLACED + 1] = {0};
    TABLE_ADD(&table, "");
    TABLE_ADD(&table, "Setting", "Was", "New", "Outcome");
    for (size_t i = 0; i < done->count; i++) {
        const struct setting_change *change = &done->items[i];
        const struct order_result *result = &change->result;
        LOCAL_TEXT(outcome) = xasprintf("%s%s%s", outcome_name(result->outcome),
                                        *result->reason ? ": " : "", result->reason);
        TABLE_ADD(&table, change->control->name, before_text(change), change->wanted.text, outcome);
        counts[result->outcome]++;
    }
    result_add_table(job->result, &table);
    LOCAL_BUFFER(summary);
    for (enum outcome outcome = 0; outcome < COUNT_OF(counts); outcome++) {
        if (counts[outcome] > 0)
            buffer_printf(&summary, "%s%zu %s", summary.size ? ", " : "", counts[outcome],
                          outcome_name(outcome));
    }
    result_add_paragraph(job->result, "%s.", buffer_text(&summary));
    const struct advice *given = NULL;
    for (size_t i = 0; i < done->count; i++) {
        const struct order_result *result = &done->items[i].result;
        if (result->advice && result->advice != given) {
            given = result->advice;
            job_advise(job, result);
        }
    }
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

static enum status apply(struct job *job, const struct snapshot *snapshot)
{
    struct apply_run run = {.job = job, .snapshot = snapshot};
    if (!apply_run_plan(&run))
        return job_fail(job, run.readout.status, "nothing was written");
    json_t *unknown = json_object();
    setting_values_add_unknown(unknown, &run.readout.found);
    json_t *skipped = json_object();
    size_t misfits = add_omissions(job, snapshot, skipped);
    add_plan(job, &run);
    if (run.plan.count > 0 && is_dry_run(job))
        result_add_paragraph(job->result, "Dry run: nothing was written.");
    else if (run.plan.count > 0)
        apply_run_write(&run);
    else if (misfits > 0 && setting_values_count(snapshot_settings(snapshot)) == 0)
        readout_stop(&run.readout, STATUS_REJECTED,
                     "none of the settings fits this model, so nothing was written");
    json_t *document =
        json_pack("{s:o, s:b, s:o, s:b, s:b, s:o, s:o, s:o, s:o, s:o}", "file",
                  json_of_text(snapshot->path), "from-demo", snapshot->is_simulated, "model",
                  json_of_text(snapshot->model->id), "simulated", job_is_demo(job), "dry-run",
                  is_dry_run(job), "plan", json_of_changes(&run.plan, false), "skipped", skipped,
                  "results", json_of_changes(&run.done, true), "undo", json_of_text(run.undo.path),
                  "problem", json_of_text(run.readout.problem.message));
    json_object_update_new(document, unknown);
    result_set_document(job->result, document);
    if (run.done.count > 0)
        add_outcomes(job, &run.done);
    if (run.undo_command)
        job_repeat_undo(job, run.undo.path, run.undo_command,
                        run.readout.status != STATUS_DONE || run.done.count > MAX_ROWS_BELOW_UNDO);
    return apply_run_status(&run);
}

/* Against the unit's own lists, such as that of its inputs. */
static enum status check_choices(struct job *job, const struct snapshot *snapshot)
{
    const struct model *model = snapshot->model;
    enum status status = STATUS_DONE;
    for (size_t i = 0; status == STATUS_DONE && i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        const struct value *value = setting_values_get(snapshot_settings(snapshot), control);
        struct value parsed;
        if (control->offered_by && value && value->choice && value->choice->is_settable)
            status = capabilities_parse(&parsed, job, control, value->text, NULL);
    }
    return status;
}

static enum status run_apply(struct job *job)
{
    job_set_shape(job, "from-demo undo");
    json_object_update_new(job->result->document,
                           json_pack("{s:o, s:b, s:[], s:{}, s:[]}", "file",
                                     json_of_text(job->arguments[0]), "dry-run", is_dry_run(job),
                                     "plan", "skipped", "results"));
    LOCAL_SNAPSHOT(snapshot);
    struct error error;
    enum status status = arguments_read_snapshot(job, &snapshot, job->arguments[0]);
    if (status != STATUS_DONE ||
        (!is_dry_run(job) && (status = job_need_to_write(job)) != STATUS_DONE) ||
        (status = job_need_model(job)) != STATUS_DONE)
        return status;
    const struct model *model = job->connection->model;
    if (!except_omit(&snapshot, arguments_option(job, OPTION_EXCEPT), model, &error) ||
        !snapshot_fit(&snapshot, model, &error))
        return job_refuse(job, &error);
    return job->only_checks ? check_choices(job, &snapshot) : apply(job, &snapshot);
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
