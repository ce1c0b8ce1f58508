/* snapshot: saves the projector's settings to a file. */
#include "base/paths.h"
#include "base/text.h"
#include "commands/commissioning/arguments.h"
#include "commands/commissioning/readout.h"
#include "commands/subcommand_list.h"

static bool is_saved(const struct control *control)
{
    return control->is_saved;
}

static bool read_projector(struct readout *readout)
{
    const struct model *model = readout->found.model;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        bool is_in_heading = false;
        for (const enum role *role = snapshot_heading_roles; *role; role++)
            is_in_heading |= control == model_role(model, *role);
        if (control->is_saved || (is_in_heading && control_is_readable(control)))
            readout_want(readout, control);
    }
    /* The file cannot hold such codes, and one that holds little must not replace a good one. */
    readout->fails_on_unlisted = true;
    if (!readout_need_power(readout, "take a snapshot") ||
        !readout_read_wanted(readout, "Reading settings"))
        return false;
    struct error cause;
    enum status status = readout_check_failures(readout, is_saved, &cause);
    return status == STATUS_DONE || readout_stop(readout, status, "%s", cause.message);
}

static void give_result(const struct readout *readout, const struct snapshot *saved)
{
    const struct job *job = readout->job;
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
    json_t *document = json_pack("{s:o, s:o, s:b, s:s}", "file", json_of_text(saved->path), "model",
                                 json_of_text(saved->model->id), "simulated", job_is_demo(job),
                                 "date", SNAPSHOT_DATE());
    for (const enum role *role = snapshot_heading_roles; *role; role++) {
        const struct control *control = model_role(readout->found.model, *role);
        json_object_set_new(document, role_name(*role),
                            json_of_value(setting_values_get(&readout->found, control), control));
    }
    json_object_set_new(document, "settings", values);
    json_object_set_new(document, "not-read", unread);
    setting_values_add_unknown(document, &readout->found);
    size_t count = setting_values_count(settings);
    result_add_paragraph(job->result, "Saved %zu setting%s of the %s%s to %s", count,
                         text_plural(count), job_is_demo(job) ? "simulated " : "",
                         saved->model->name, saved->path);
    result_add_table(job->result, &table);
    result_set_document(job->result, document);
}

/* The text is read back first, so that what the user is told is what the file holds. */
static void save(struct readout *readout, const char *path)
{
    LOCAL_BUFFER(text);
    LOCAL_SNAPSHOT(saved);
    struct error error;
    snapshot_compose(&text, &readout->found, 1,
                     "Compare it with 'projcon diff', load it with 'projcon apply'.",
                     job_is_demo(readout->job));
    if (!snapshot_parse(&saved, buffer_span(&text), path, readout->found.model, &error))
        readout_stop(readout, STATUS_REJECTED, "no setting could be read, so nothing was saved");
    else if (!paths_write_atomically(path, buffer_span(&text), &error))
        readout_stop(readout, STATUS_WRONG_CALL, "%s", error.message);
    else
        give_result(readout, &saved);
}

static enum status run_snapshot(struct job *job)
{
    job_set_shape(job, "file date serial-number lamp-hours input settings not-read");
    const char *path = job->arguments[0];
    enum status status = arguments_check_output_file(job, path);
    if (status != STATUS_DONE || (status = job_need_model(job)) != STATUS_DONE)
        return status;
    const struct model *model = job->connection->model;
    bool has_settings = false;
    for (size_t i = 0; i < model->control_count; i++)
        has_settings |= model->controls[i].is_saved;
    if (!has_settings)
        return job_fail(job, STATUS_WRONG_CALL, "%s has no settings to save", model->id);
    struct readout readout;
    if (readout_begin(&readout, job) && read_projector(&readout))
        save(&readout, path);
    else
        job_fail(job, readout.status, "%s was not written", path);
    return readout.status;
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
    .only_reads = true,
    .run = run_snapshot,
};
