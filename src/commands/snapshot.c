/* snapshot: saves the projector's settings to a file. */
#include "base/paths.h"
#include "base/text.h"
#include "commands/commissioning/prompts.h"
#include "commands/commissioning/read_settings.h"
#include "commands/subcommand_list.h"

static bool has_settings(const struct model *model)
{
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].is_saved)
            return true;
    }
    return false;
}

static bool is_saved(const struct control *control)
{
    return control->is_saved;
}

static bool read_projector(struct survey *survey)
{
    const struct model *model = survey->found.model;
    struct setting_values wanted = setting_values_new(model, &survey->arena);
    for (size_t i = 0; i < model->control_count; i++)
        wanted.items[i].is_listed = model->controls[i].is_saved;
    for (const enum role *role = snapshot_facts; *role; role++) {
        const struct control *control = model_role(model, *role);
        if (control && control_is_readable(control))
            setting_values_at(&wanted, control)->is_listed = true;
    }
    if (!survey_need_power(survey, "take a snapshot") ||
        !survey_read_all(survey, &wanted, "Reading settings"))
        return false;
    struct error cause;
    enum status status = survey_judge_losses(survey, is_saved, &cause);
    return status == STATUS_DONE || survey_stop(survey, status, "%s", cause.message);
}

static json_t *describe_heading(const struct survey *survey, const char *path)
{
    const struct model *model = survey->found.model;
    json_t *document = json_pack("{s:o, s:o, s:b, s:s}", "file", json_of_text(path), "model",
                                 json_of_text(model->id), "simulated",
                                 survey->job->connection->target->is_demo, "date", PROMPT_DATE());
    for (const enum role *role = snapshot_facts; *role; role++) {
        const struct control *control = model_role(model, *role);
        json_object_set_new(document, role_name(*role),
                            json_of_value(setting_values_get(&survey->found, control), control));
    }
    return document;
}

static void tell_what_was_saved(const struct survey *survey, const struct snapshot *saved)
{
    const struct setting_values *settings = snapshot_settings(saved);
    json_t *values = json_object();
    json_t *unread = json_object();
    struct table table = {0};
    for (size_t i = 0; i < saved->model->control_count; i++) {
        const struct control *control = &saved->model->controls[i];
        const struct setting *setting = &settings->items[i];
        if (setting->has_value) {
            json_object_set_new(values, control->name, setting_json(setting, control));
        } else if (setting->is_listed) {
            json_object_set_new(unread, control->name, json_of_text(setting->reason));
            TABLE_ADD(&table, "Not read:", control->name, setting->reason);
        }
    }
    json_t *document = describe_heading(survey, saved->path);
    json_object_set_new(document, "settings", values);
    json_object_set_new(document, "not-read", unread);
    size_t count = setting_values_count(settings);
    prompt_say(survey->job, "Saved %zu setting%s of the %s%s to %s", count, text_plural(count),
               survey->job->connection->target->is_demo ? "simulated " : "", saved->model->name,
               saved->path);
    job_print_either(survey->job, document, &table);
}

/* The text is read back first, so that what the user is told is what the file holds. */
static void save(struct survey *survey, const char *path)
{
    struct buffer text = {0};
    struct snapshot saved = {0};
    struct error error;
    snapshot_compose(&text, &(struct snapshot_draft){
                                .purpose = "Compare it with 'projcon diff', load it with "
                                           "'projcon apply'.",
                                .is_simulated = survey->job->connection->target->is_demo,
                                .settings = &survey->found,
                            });
    if (!snapshot_parse(&saved, buffer_span(&text), path, survey->found.model, &error))
        survey_stop(survey, STATUS_REJECTED, "no setting could be read, so nothing was saved");
    else if (!paths_write_atomically(path, buffer_span(&text), &error))
        survey_stop(survey, STATUS_WRONG_CALL, "%s", error.message);
    else
        tell_what_was_saved(survey, &saved);
    snapshot_free(&saved);
    buffer_free(&text);
}

static enum status run_snapshot(struct job *job)
{
    const char *path = job->arguments[0];
    enum status status = prompt_claim_file(job, path);
    if (status != STATUS_DONE || (status = job_need_model(job)) != STATUS_DONE)
        return status;
    if (!has_settings(job->connection->model))
        return job_fail(job, STATUS_WRONG_CALL, "%s has no settings to save",
                        job->connection->model->id);
    struct survey survey;
    if (survey_begin(&survey, job) && read_projector(&survey))
        save(&survey, path);
    else
        job_fail(job, survey.status, "%s was not written", path);
    return survey_end(&survey);
}

static json_t *describe_failure(const struct job *job, const char *problem)
{
    static const char *const unknown[] = {"file",  "date",     "serial-number", "lamp-hours",
                                          "input", "settings", "not-read",      NULL};
    return json_of_failure(job, problem, unknown);
}

const struct subcommand subcommand_snapshot = {
    .name = "snapshot",
    .usage = "FILE",
    .summary = "save the settings to a file",
    .details = "Only reads from the projector, which must be on. The file holds no password and no "
               "passing state, and one that exists is replaced only with agreement.",
    .takes = TAKES_FILE,
    .fewest_arguments = 1,
    .most_arguments = 1,
    .run = run_snapshot,
    .describe_failure = describe_failure,
};
