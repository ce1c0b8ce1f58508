/* report: writes a hand-over report as one HTML page. */
#include <sys/stat.h>

#include "base/paths.h"
#include "commands/commissioning/arguments.h"
#include "commands/commissioning/report_facts.h"
#include "commands/subcommand_list.h"
#include "output/status_text.h"

static bool checks_inputs(const struct job *job)
{
    return arguments_option(job, OPTION_CHECK_INPUTS).count > 0;
}

static bool is_on_or_unknown(enum power power)
{
    return power == POWER_ON || power == POWER_UNKNOWN;
}

/* A unit that is locked or warming up may ignore every read, and each time-out takes seconds. So
 * after its first silence, the rest is marked as not read. */
static bool read_while_answered(struct readout *readout, enum power power)
{
    struct error reason;
    bool has_gone_quiet = false;
    error_set(&reason, "the projector is %s", reason_power_phrase(power));
    for (size_t i = 0; i < readout->wanted_count; i++) {
        struct setting *setting = setting_values_at(&readout->found, readout->wanted[i]);
        if (setting->is_listed)
            continue;
        job_progress(readout->job, "Reading the projector", 0, 0);
        if (has_gone_quiet)
            *setting = setting_unread(reason.message);
        else if (readout_read(readout, readout->wanted[i])->was_silent)
            has_gone_quiet = power == POWER_LOCKED || power == POWER_WARMING;
    }
    return readout->status == STATUS_DONE;
}

static bool is_visible(const struct control *control)
{
    return !control->is_hidden;
}

/* A report in which most reads failed is still written, as evidence for a repair, but it never
 * replaces an existing file. Failed reads are normal for a unit that is not on. */
static enum status check_failures(struct readout *readout, json_t *facts)
{
    struct error cause;
    struct stat old;
    enum status status = is_on_or_unknown(readout_power(readout))
                             ? readout_check_failures(readout, is_visible, &cause)
                             : STATUS_DONE;
    if (status == STATUS_DONE)
        return status;
    if (stat(readout->job->arguments[0], &old) == 0 && S_ISREG(old.st_mode)) {
        readout_stop(readout, status, "%s", cause.message);
    } else {
        job_fail(readout->job, status, "%s", cause.message);
        report_facts_add_fault(facts, "Most of the projector could not be checked", cause.message);
        json_object_set_new(facts, "problem", json_of_text(cause.message));
    }
    return status;
}

static bool read_projector(struct readout *readout)
{
    const struct model *model = readout->found.model;
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].reads.count > 0)
            readout_want(readout, &model->controls[i]);
    }
    enum power power = readout_power(readout);
    return is_on_or_unknown(power) ? readout_read_wanted(readout, "Reading the projector")
                                   : read_while_answered(readout, power);
}

static void give_result(const struct job *job, json_t *facts)
{
    const json_t *faults = json_object_get(facts, "faults");
    struct table table = {0};
    for (size_t i = 0; i < json_array_size(faults); i++)
        TABLE_ADD(&table, "Open fault:",
                  json_string_value(json_object_get(json_array_get(faults, i), "text")));
    result_add_paragraph(job->result, "Wrote the report on the %s%s to %s",
                         job_is_demo(job) ? "simulated " : "", job->connection->model->name,
                         job->arguments[0]);
    const char *power = json_string_value(json_object_get(facts, "power"));
    if (power && !is_on_or_unknown(power_from_word(power)))
        result_add_paragraph(job->result,
                             "The projector is %s, so much of it reads \"" NOT_CHECKED "\".",
                             reason_power_phrase(power_from_word(power)));
    result_add_table(job->result, &table);
    result_set_document(job->result, json_incref(facts));
}

static void save(struct readout *readout, json_t *facts)
{
    LOCAL_BUFFER(page);
    struct error error;
    report_page(&page, facts);
    if (paths_write_atomically(readout->job->arguments[0], buffer_span(&page), &error))
        give_result(readout->job, facts);
    else
        readout_stop(readout, checks_inputs(readout->job) ? STATUS_REJECTED : STATUS_WRONG_CALL,
                     "%s", error.message);
}

static enum status report(struct job *job, const struct snapshot *expected)
{
    struct readout readout;
    json_auto_t *facts = NULL;
    enum status status = STATUS_DONE;
    if (readout_begin(&readout, job) && read_projector(&readout)) {
        facts = report_facts_gather(&readout, expected);
        status = check_failures(&readout, facts);
    }
    if (readout.status == STATUS_DONE && checks_inputs(job) &&
        !report_facts_check_inputs(facts, &readout))
        status = status_worst(status, STATUS_REJECTED);
    job_progress(job, NULL, 0, 0);
    if (readout.status != STATUS_DONE)
        job_fail(job, readout.status, "%s was not written", job->arguments[0]);
    else
        save(&readout, facts);
    return status_worst(readout.status, status);
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static enum status prepare(struct job *job, struct snapshot *expected, const char *expected_path)
{
    if (expected_path && is_same_file(expected_path, job->arguments[0]))
        return job_fail(job, STATUS_WRONG_CALL,
                        "the report would replace the snapshot %s; give it another name",
                        expected_path);
    enum status status = checks_inputs(job) ? job_need_to_write(job) : STATUS_DONE;
    if (status == STATUS_DONE && expected_path)
        status = arguments_read_snapshot(job, expected, expected_path);
    if (status != STATUS_DONE ||
        (status = arguments_check_output_file(job, job->arguments[0])) != STATUS_DONE ||
        (status = job_need_model(job)) != STATUS_DONE)
        return status;
    if (!job->connection->model->probe)
        return job_fail(job, STATUS_WRONG_CALL, "%s has nothing to read, and so nothing to report",
                        job->connection->model->id);
    struct error unused;
    if (expected_path && job->is_one_of_many &&
        !snapshot_check_family(expected, job->connection->model, &unused)) {
        job_warn(job, "not compared with %s, which is for %s", expected_path, expected->model->id);
        snapshot_free(expected);
    }
    return expected->model ? arguments_fit_snapshot(job, expected) : STATUS_DONE;
}

static enum status run_report(struct job *job)
{
    /* The lists are null too: an empty list of faults would say that all is well. */
    job_set_shape(
        job,
        "power input lamp-hours errors model-label file date site room technician notes expect "
        "expect-from-demo link faults error-checks input-checks identity condition settings");
    const char *expected_path = arguments_option_text(job, OPTION_EXPECT);
    LOCAL_SNAPSHOT(expected);
    enum status status = prepare(job, &expected, expected_path);
    if (status != STATUS_DONE || job->only_checks)
        return status;
    return report(job, expected.model ? &expected : NULL);
}

const struct subcommand subcommand_report = {
    .name = "report",
    .usage = "FILE",
    .summary = "write a hand-over report as an HTML page",
    .details = "--site TEXT, --room TEXT, --technician NAME and --note TEXT fill in the heading. "
               "--expect SNAPSHOT marks the settings that differ from it. --check-inputs selects "
               "each input to see its signal, then puts the input back; without it, nothing is "
               "written to the projector.",
    .takes = TAKES_FILE,
    .fewest_arguments = 1,
    .most_arguments = 1,
    .options = OPTION_BIT(OPTION_SITE) | OPTION_BIT(OPTION_ROOM) | OPTION_BIT(OPTION_TECHNICIAN) |
               OPTION_BIT(OPTION_NOTE) | OPTION_BIT(OPTION_EXPECT) |
               OPTION_BIT(OPTION_CHECK_INPUTS),
    .run = run_report,
};
