/* report: writes a hand-over report as one HTML page. */
#include "commands/commissioning/report.h"

#include <sys/stat.h>

#include "base/paths.h"
#include "commands/commissioning/prompts.h"
#include "commands/subcommand_list.h"

static bool checks_inputs(const struct job *job)
{
    return prompt_option(job, OPTION_CHECK_INPUTS).count > 0;
}

/* A unit that is not on may answer little, and each silence takes seconds. */
static void read_while_answered(struct survey *survey, const struct setting_values *wanted,
                                enum power power)
{
    const struct model *model = wanted->model;
    struct error reason;
    bool has_gone_quiet = false;
    error_set(&reason, "the projector is %s", power_phrase(power));
    for (size_t i = 0; i < model->control_count; i++) {
        struct setting *setting = &survey->found.items[i];
        if (!wanted->items[i].is_listed || setting->is_listed)
            continue;
        job_progress(survey->job, "Reading the projector", 0, 0);
        if (has_gone_quiet)
            *setting = setting_unread(reason.message);
        else if (survey_read(survey, &model->controls[i])->was_silent)
            has_gone_quiet = power == POWER_LOCKED || power == POWER_WARMING;
    }
}

static bool is_listed(const struct control *control)
{
    return !control->is_hidden;
}

/* Such a report is evidence for whoever mends the unit, but must not take a good one's place.
 * A unit that is not on is expected to tell little. */
static enum status judge_losses(struct survey *survey, json_t *facts)
{
    struct error cause;
    struct stat old;
    enum power power = power_of(setting_values_get(&survey->found, survey->found.model->power));
    enum status status = power == POWER_ON || power == POWER_UNKNOWN
                             ? survey_judge_losses(survey, is_listed, &cause)
                             : STATUS_DONE;
    if (status == STATUS_DONE)
        return status;
    if (stat(survey->job->arguments[0], &old) == 0 && S_ISREG(old.st_mode)) {
        survey_stop(survey, status, "%s", cause.message);
    } else {
        job_fail(survey->job, status, "%s", cause.message);
        report_add_fault(facts, "Most of the projector could not be checked", cause.message);
        json_object_set_new(facts, "problem", json_of_text(cause.message));
    }
    return status;
}

static bool read_projector(struct survey *survey)
{
    const struct model *model = survey->found.model;
    struct setting_values wanted = setting_values_new(model, &survey->arena);
    for (size_t i = 0; i < model->control_count; i++)
        wanted.items[i].is_listed = model->controls[i].reads.count > 0;
    if (model->power && control_is_readable(model->power))
        survey_read(survey, model->power);
    enum power power = power_of(setting_values_get(&survey->found, model->power));
    if (power == POWER_ON || power == POWER_UNKNOWN)
        return survey_read_all(survey, &wanted, "Reading the projector");
    read_while_answered(survey, &wanted, power);
    return survey->status == STATUS_DONE;
}

static void tell_what_was_found(const struct job *job, json_t *facts)
{
    const json_t *faults = json_object_get(facts, "faults");
    struct table table = {0};
    for (size_t i = 0; i < json_array_size(faults); i++)
        TABLE_ADD(&table, "Open fault:",
                  json_string_value(json_object_get(json_array_get(faults, i), "text")));
    prompt_say(job, "Wrote the report on the %s%s to %s",
               job->connection->target->is_demo ? "simulated " : "", job->connection->model->name,
               job->arguments[0]);
    const char *power = json_string_value(json_object_get(facts, "power"));
    if (power && power_from_word(power) != POWER_ON && power_from_word(power) != POWER_UNKNOWN)
        prompt_say(job, "The projector is %s, so much of it reads \"" NOT_CHECKED "\".",
                   power_phrase(power_from_word(power)));
    job_print_either(job, json_incref(facts), &table);
}

static bool save(struct survey *survey, json_t *facts)
{
    struct buffer page = {0};
    struct error error;
    report_page(&page, facts);
    bool ok = paths_write_atomically(survey->job->arguments[0], buffer_span(&page), &error) ||
              survey_stop(survey, checks_inputs(survey->job) ? STATUS_REJECTED : STATUS_WRONG_CALL,
                          "%s", error.message);
    buffer_free(&page);
    return ok;
}

static enum status report(struct job *job, const struct snapshot *expected)
{
    struct survey survey;
    json_t *facts = NULL;
    enum status status = STATUS_DONE;
    if (survey_begin(&survey, job) && read_projector(&survey)) {
        facts = report_facts(&survey, expected);
        status = judge_losses(&survey, facts);
    }
    if (survey.status == STATUS_DONE && checks_inputs(job) && !report_check_inputs(facts, &survey))
        status = status_worst(status, STATUS_REJECTED);
    job_progress(job, NULL, 0, 0);
    if (survey.status != STATUS_DONE)
        job_fail(job, survey.status, "%s was not written", job->arguments[0]);
    else if (save(&survey, facts))
        tell_what_was_found(job, facts);
    json_decref(facts);
    return status_worst(survey_end(&survey), status);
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
        status = prompt_read_snapshot(job, expected, expected_path);
    if (status != STATUS_DONE ||
        (status = prompt_claim_file(job, job->arguments[0])) != STATUS_DONE ||
        (status = job_need_model(job)) != STATUS_DONE)
        return status;
    if (!job->connection->model->probe)
        return job_fail(job, STATUS_WRONG_CALL, "%s has nothing to read, and so nothing to report",
                        job->connection->model->id);
    return expected_path ? prompt_fit_snapshot(job, expected) : STATUS_DONE;
}

static enum status run_report(struct job *job)
{
    const char *expected_path = prompt_option_text(job, OPTION_EXPECT);
    struct snapshot expected = {0};
    enum status status = prepare(job, &expected, expected_path);
    if (status == STATUS_DONE)
        status = report(job, expected_path ? &expected : NULL);
    snapshot_free(&expected);
    return status;
}

/* The lists are null too: an empty list of faults would say that all is well. */
static json_t *describe_failure(const struct job *job, const char *problem)
{
    static const char *const unknown[] = {"power",
                                          "input",
                                          "lamp-hours",
                                          "errors",
                                          "model-label",
                                          "file",
                                          "date",
                                          "site",
                                          "room",
                                          "technician",
                                          "notes",
                                          "expect",
                                          "expect-from-demo",
                                          "link",
                                          "faults",
                                          "error-checks",
                                          "input-checks",
                                          "identity",
                                          "condition",
                                          "settings",
                                          NULL};
    return json_of_failure(job, problem, unknown);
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
    .describe_failure = describe_failure,
};
