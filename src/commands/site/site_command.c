#include "commands/site/site_command.h"

#include "commands/site/site_command_internal.h"
#include "commands/subcommand_list.h"

static bool always(const struct options *options)
{
    (void)options;
    return true;
}

static bool unless_dry_run(const struct options *options)
{
    return !options_has(options, OPTION_DRY_RUN);
}

static bool if_checking_inputs(const struct options *options)
{
    return options_has(options, OPTION_CHECK_INPUTS);
}

static const struct site_rule rules[] = {
    {&subcommand_status, .table = SITE_TABLE_STATUS},
    {&subcommand_get, .table = SITE_TABLE_VALUES},
    {&subcommand_set, .writes = always},
    {&subcommand_press, .writes = always},
    {&subcommand_detect, .table = SITE_TABLE_NONE},
    {&subcommand_audit, .compares = true},
    {&subcommand_snapshot, .file_ending = ".ini"},
    {&subcommand_diff, .compares = true, .takes_snapshot = true},
    {&subcommand_apply, .writes = unless_dry_run, .takes_snapshot = true},
    {&subcommand_report, .file_ending = ".html", .writes = if_checking_inputs,
     .has_front_page = true},
};

static enum status find_rule(struct site_command *self, const struct subcommand *subcommand)
{
    const struct job *job = self->job;
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        self->rule = rules[i].subcommand == subcommand ? &rules[i] : self->rule;
    if (options_has(job->options, OPTION_CSV) && (!self->rule || !self->rule->table))
        return job_fail(job, STATUS_WRONG_CALL, "--csv goes with status and get");
    if (options_has(job->options, OPTION_CSV) && options_has(job->options, OPTION_JSON))
        return job_fail(job, STATUS_WRONG_CALL, "--csv and --json do not go together");
    if (!self->rule || (self->rule->takes_snapshot && job->argument_count > 1))
        return job_fail(job, STATUS_WRONG_CALL, "%s%s does not go with -g or --projectors",
                        subcommand->name, self->rule ? " of two files" : "");
    return STATUS_DONE;
}

static enum status run(struct site_command *self)
{
    struct site *site = &self->site;
    const struct job_user *user = self->job->user;
    size_t indent = site_result_indent(site_rows(site));
    self->order = (struct site_order){.subcommand = self->rule->subcommand,
                                      .words = self->job->options->words,
                                      .file_ending = self->rule->file_ending,
                                      .width = user->width > indent ? user->width - indent : 0,
                                      .has_unicode = user->has_unicode};
    for (size_t i = 0; self->rule->writes && i < site->count; i++)
        self->writes |= self->rule->writes(&site->units[i].selection.options);
    enum status status = site_prepare(self);
    if (status == STATUS_WRONG_CALL)
        return status;
    site_run_remaining(self);
    if (site_count_rows(site, SITE_ROW_SKIPPED) == site->count)
        return job_fail(self->job, STATUS_WRONG_CALL,
                        "the snapshot is for %s, and none of the projectors is of that family",
                        self->snapshot.model->id);
    for (struct site_row *row = site->rows; row < site->rows + site->count; row++) {
        /* It is too late for a wrong call, which promises that nothing was written. */
        if (self->writes && row->exit_status == STATUS_WRONG_CALL)
            row->exit_status = STATUS_REJECTED;
        if (row->state == SITE_ROW_NOT_STARTED) {
            row->exit_status = STATUS_NO_LINK;
            buffer_add_text(&row->problem, "not started: cancelled");
        }
        status = status_worst(status, (enum status)row->exit_status);
    }
    site_give_result(self);
    if (self->rule->has_front_page && site_count_rows(site, SITE_ROW_RAN) > 0 &&
        !job_is_cancelled(self->job))
        status = status_worst(status, site_write_front_page(self));
    return status;
}

enum status site_command_run(const struct subcommand *subcommand, struct job *job)
{
    struct site_command self = {.job = job};
    enum status status = find_rule(&self, subcommand);
    if (status != STATUS_DONE)
        return status;
    status = site_open(&self.site, job);
    if (status == STATUS_DONE)
        status = run(&self);
    snapshot_free(&self.snapshot);
    buffer_free(&self.questions);
    site_free(&self.site);
    return status;
}
