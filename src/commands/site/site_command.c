#include "commands/site/site_command.h"

#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "commands/commissioning/arguments.h"
#include "commands/site/runner.h"
#include "commands/subcommand_list.h"
#include "model/catalog.h"
#include "output/site_page.h"

#define PROGRESS_INTERVAL (250 * MILLISECOND)
/* Without a terminal, progress cannot be erased, so a quick command shows none. */
#define LOGGED_PROGRESS_DELAY (3 * SECOND)

enum {
    MAX_NAMES_IN_PROGRESS = 6
};

enum site_table_kind {
    SITE_TABLE_NONE,
    SITE_TABLE_STATUS,
    SITE_TABLE_VALUES, /* a column for each argument */
};

/* What a command is to a site. */
static const struct site_rule {
    const struct subcommand *subcommand;
    enum site_table_kind table;
    const char *file_ending; /* see struct site_order */
    bool writes;
    bool compares;
    bool takes_snapshot; /* so it is only for the units of that family */
} rules[] = {
    {&subcommand_status, .table = SITE_TABLE_STATUS},
    {&subcommand_get, .table = SITE_TABLE_VALUES},
    {&subcommand_set, .writes = true},
    {&subcommand_press, .writes = true},
    {&subcommand_detect, .table = SITE_TABLE_NONE},
    {&subcommand_audit, .compares = true},
    {&subcommand_snapshot, .file_ending = ".ini"},
    {&subcommand_diff, .compares = true, .takes_snapshot = true},
    {&subcommand_apply, .writes = true, .takes_snapshot = true},
    {&subcommand_report, .file_ending = ".html"},
};

struct site_command {
    struct job *job;
    const struct site_rule *rule;
    struct site site;
    struct site_order order;
    struct snapshot snapshot;
    struct buffer questions; /* a line each */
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

static bool can_read(const struct model *model, const char *name, struct nearest *nearest)
{
    const struct control *control = model_control(model, name);
    for (size_t i = 0; !control && i < model->control_count; i++) {
        if (control_is_readable(&model->controls[i]))
            nearest_offer(nearest, name, model->controls[i].name);
    }
    return control && control_is_readable(control);
}

/* A name that one model lacks is an empty cell. One that all lack is a slip. */
static enum status check_names(const struct site_command *self)
{
    const struct job *job = self->job;
    struct catalog catalog = {0};
    enum status status = STATUS_DONE;
    for (size_t i = 0; i < self->site.count && catalog.count == 0; i++) {
        if (!self->site.units[i].selection.connection.model)
            catalog_load(&catalog);
    }
    for (size_t i = 0; status == STATUS_DONE && i < job->argument_count; i++) {
        struct nearest nearest = {0};
        bool is_known = false;
        const struct model *last = NULL;
        for (size_t j = 0; !is_known && j < self->site.count + catalog.count; j++) {
            const struct model *model = j < catalog.count
                                            ? catalog.models[j]
                                            : self->site.units[j - catalog.count].selection.model;
            is_known = model && model != last && can_read(model, job->arguments[i], &nearest);
            last = model;
        }
        if (!is_known)
            status = job_fail(job, STATUS_WRONG_CALL, "none of the projectors can read '%s'%s",
                              job->arguments[i], NEAREST_HINT(&nearest));
    }
    catalog_free(&catalog);
    return status;
}

static enum status read_snapshot(struct site_command *self)
{
    struct error error;
    const char *path = self->job->arguments[0];
    /* The file may name a model that only a unit's profile leads to. */
    const struct model *tried = NULL;
    bool is_read = snapshot_read(&self->snapshot, path, NULL, &error);
    for (size_t i = 0; !is_read && i < self->site.count; i++) {
        const struct model *model = self->site.units[i].selection.model;
        if (!model || model == tried)
            continue;
        struct error unused;
        snapshot_free(&self->snapshot);
        is_read = snapshot_read(&self->snapshot, path, tried = model, &unused);
    }
    return is_read ? STATUS_DONE : job_refuse(self->job, &error);
}

static void show_progress(const struct site_command *self, const struct site_runner *runner,
                          size_t done, size_t total)
{
    LOCAL_BUFFER(names);
    for (size_t i = 0, count = 0; i < self->site.count && count < MAX_NAMES_IN_PROGRESS; i++) {
        if (site_runner_is_running(runner, i) && ++count)
            buffer_add_item(&names, ", ", self->site.rows[i].name);
    }
    LOCAL_TEXT(text) = xasprintf("%zu of %zu %s; waiting for %s", done, total,
                                 self->order.only_checks ? "checked" : "done", buffer_text(&names));
    job_progress(self->job, text, 0, 0);
}

static void skip_if_other_family(const struct site_command *self, size_t index)
{
    struct site_row *row = &self->site.rows[index];
    const struct model *model = self->site.units[index].selection.connection.model;
    struct error unused;
    if (!self->rule->takes_snapshot || !model ||
        snapshot_check_family(&self->snapshot, model, &unused))
        return;
    site_row_free(row);
    *row = site_blank_row(&self->site, index);
    row->state = SITE_ROW_SKIPPED;
    buffer_printf(&row->problem, "skipped: the snapshot is for %s, and this is %s",
                  self->snapshot.model->id, model->id);
}

/* Runs the order on each unit that has no result yet. */
static void run_remaining(struct site_command *self)
{
    struct site *site = &self->site;
    struct site_runner *runner = site_runner_new(site, self->order, self->job->user->cancel_fd);
    size_t total = 0;
    size_t done = 0;
    for (size_t i = 0; i < site->count; i++) {
        if (site->rows[i].state == SITE_ROW_NOT_STARTED && ++total)
            site_runner_add(runner, i);
    }
    usec show_at =
        clock_now() + (self->job->user->width > 0 ? PROGRESS_INTERVAL : LOGGED_PROGRESS_DELAY);
    for (size_t index = 0; site_runner_is_busy(runner);) {
        if (site_runner_advance(runner, &index) && ++done)
            skip_if_other_family(self, index);
        else if (site_runner_is_busy(runner))
            poll(&(struct pollfd){site_runner_descriptor(runner), POLLIN, 0}, 1,
                 clock_poll_timeout(show_at));
        if (clock_now() >= show_at && site_runner_is_busy(runner)) {
            show_progress(self, runner, done, total);
            show_at = clock_now() + PROGRESS_INTERVAL;
        }
    }
    job_progress(self->job, NULL, 0, 0);
    buffer_add_text(&self->questions, site_runner_questions(runner));
    site_runner_free(runner);
}

static size_t count_rows(const struct site *site, enum site_row_state state)
{
    size_t count = 0;
    for (size_t i = 0; i < site->count; i++)
        count += site->rows[i].state == state;
    return count;
}

/* Afterwards the units that can take the write have no result, and the others have theirs. */
static enum status check_write(struct site_command *self)
{
    struct site *site = &self->site;
    enum status status = STATUS_DONE;
    self->order.only_checks = true;
    run_remaining(self);
    self->order.only_checks = false;
    for (size_t i = 0; i < site->count; i++) {
        struct site_row *row = &site->rows[i];
        if (row->exit_status == STATUS_WRONG_CALL)
            status = job_fail(self->job, STATUS_WRONG_CALL, "%s: %s", row->name,
                              buffer_text(&row->problem));
        if (row->state == SITE_ROW_RAN &&
            (row->exit_status == STATUS_DONE || job_is_cancelled(self->job))) {
            site_row_free(row);
            *row = site_blank_row(site, i);
        }
    }
    return status == STATUS_DONE
               ? status
               : job_fail(self->job, status, "nothing was written to any projector");
}

static void describe_write(struct buffer *out, const struct site_command *self)
{
    const struct site *site = &self->site;
    size_t count = count_rows(site, SITE_ROW_NOT_STARTED);
    struct table table = {0};
    for (size_t i = 0; i < self->job->options->words.count; i++)
        buffer_add_item(out, " ", self->job->options->words.items[i]);
    buffer_printf(out, " goes to %zu projector%s:\n", count, text_plural(count));
    for (const struct site_row *row = site->rows; row < site->rows + site->count; row++) {
        if (row->state == SITE_ROW_NOT_STARTED)
            TABLE_ADD(&table, "", row->name, buffer_text(&row->model), buffer_text(&row->port));
    }
    if (count < site->count)
        TABLE_ADD(&table, "It does not go to:");
    for (const struct site_row *row = site->rows; row < site->rows + site->count; row++) {
        if (row->state != SITE_ROW_NOT_STARTED)
            TABLE_ADD(&table, "", row->name, buffer_text(&row->problem));
    }
    table_format(out, &table, self->job->user->width);
    table_free(&table);
}

static char *path_of(const struct site_command *self, const char *file_name)
{
    return xasprintf("%s/%s%s", self->job->arguments[0], file_name, self->rule->file_ending);
}

static void ask_about_files(struct site_command *self)
{
    size_t count = 0;
    for (size_t i = 0; i <= self->site.count; i++) {
        LOCAL_TEXT(path) =
            path_of(self, i < self->site.count ? self->site.units[i].file_name : SITE_FRONT_PAGE);
        count += paths_exists(path) &&
                 (i < self->site.count || self->rule->subcommand == &subcommand_report);
    }
    if (count > 0)
        buffer_printf(&self->questions, "%zu file%s in %s will be replaced.\n", count,
                      text_plural(count), self->job->arguments[0]);
}

static bool writes(const struct site_command *self)
{
    for (size_t i = 0; i < self->site.count; i++) {
        const struct options *options = &self->site.units[i].selection.options;
        if (self->rule->subcommand == &subcommand_report
                ? options_has(options, OPTION_CHECK_INPUTS)
                : self->rule->writes &&
                      !(self->rule->takes_snapshot && options_has(options, OPTION_DRY_RUN)))
            return true;
    }
    return false;
}

/* The one question, if there is any. */
static enum status agree(struct site_command *self)
{
    LOCAL_BUFFER(text);
    LOCAL_BUFFER(question);
    if (writes(self) && count_rows(&self->site, SITE_ROW_NOT_STARTED) > 0)
        describe_write(&text, self);
    if (self->rule->file_ending)
        ask_about_files(self);
    buffer_add(&text, buffer_span(&self->questions));
    if (text.size == 0 || job_is_cancelled(self->job))
        return STATUS_DONE;
    result_escape_lines(&question, buffer_text(&text));
    buffer_add_text(&question, "Go on?");
    enum status status = job_need_agreement(self->job, buffer_text(&question));
    self->order.is_agreed = status == STATUS_DONE;
    return status;
}

static enum status prepare(struct site_command *self)
{
    struct job *job = self->job;
    struct error error;
    enum status status = self->rule->table == SITE_TABLE_VALUES ? check_names(self)
                         : self->rule->takes_snapshot           ? read_snapshot(self)
                                                                : STATUS_DONE;
    if (status != STATUS_DONE)
        return status;
    if (!site_prepare_captures(&self->site, &error) ||
        (self->rule->file_ending && !paths_make_folder(job->arguments[0], &error)))
        return job_refuse(job, &error);
    for (size_t i = 0; i < self->site.count; i++)
        skip_if_other_family(self, i);
    if (writes(self) && (status = check_write(self)) != STATUS_DONE)
        return status;
    return agree(self);
}

/* The value that the command line gives, or else the one that all units have. */
static const char *common_option(const struct site *site, enum option_id id)
{
    const char *text = options_text(&site->units->selection.options, id);
    for (size_t i = 1; text && i < site->count; i++) {
        const char *other = options_text(&site->units[i].selection.options, id);
        text = other && strcmp(text, other) == 0 ? text : NULL;
    }
    return text;
}

static enum status write_front_page(const struct site_command *self)
{
    struct site_heading heading = {common_option(&self->site, OPTION_SITE),
                                   common_option(&self->site, OPTION_TECHNICIAN), SNAPSHOT_DATE()};
    LOCAL_TEXT(path) = path_of(self, SITE_FRONT_PAGE);
    LOCAL_BUFFER(page);
    struct error error;
    site_page(&page, heading, site_rows(&self->site));
    if (!paths_write_atomically(path, buffer_span(&page), &error))
        return job_fail_error(self->job, STATUS_REJECTED, &error);
    result_add_text(self->job->result, "The front page is %s", path);
    return STATUS_DONE;
}

static void tell_warnings(const struct site_command *self)
{
    for (size_t i = 0; i < self->site.count; i++) {
        const struct site_row *row = &self->site.rows[i];
        LOCAL_TEXT(lines) = xstrdup(buffer_text(&row->warnings));
        for (char *rest = lines; rest && *rest;)
            job_warn(self->job, "%s%s%s", row->name, *row->name ? ": " : "",
                     text_next_item(&rest, '\n'));
    }
}

/* A cancel may mean that nobody reads standard output any more. */
static void tell_undo_commands(const struct site_command *self)
{
    for (size_t i = 0; i < self->site.count; i++) {
        const struct site_row *row = &self->site.rows[i];
        if (row->undo.size > 0)
            job_warn(self->job, "%s: to restore the old values: %s", row->name,
                     buffer_text(&row->undo));
    }
}

static void give_result(const struct site_command *self)
{
    struct job *job = self->job;
    struct site_rows rows = site_rows(&self->site);
    const char *const of_status[] = {role_name(ROLE_POWER), role_name(ROLE_INPUT),
                                     role_name(ROLE_LAMP_HOURS), role_name(ROLE_ERRORS)};
    struct site_columns columns = {job->arguments, job->argument_count};
    if (self->rule->table == SITE_TABLE_STATUS)
        columns = (struct site_columns){of_status, COUNT_OF(of_status)};
    if (self->rule->table || !result_is_text(job->result))
        tell_warnings(self);
    if (!result_is_text(job->result) || job_is_cancelled(job))
        tell_undo_commands(self);
    if (options_has(job->options, OPTION_CSV)) {
        LOCAL_BUFFER(csv);
        site_result_csv(&csv, rows, columns);
        result_stream(job->result, buffer_text(&csv));
        return;
    }
    if (options_has(job->options, OPTION_DEMO))
        result_add_text(job->result, "DEMO (simulated)");
    if (self->rule->table == SITE_TABLE_STATUS)
        site_result_add_status(job->result, rows);
    else if (self->rule->table == SITE_TABLE_VALUES)
        site_result_add_values(job->result, rows, columns);
    else
        site_result_add_lines(job->result, rows, self->rule->compares);
    result_set_document(job->result, site_result_json(rows));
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
    enum status status = prepare(self);
    if (status == STATUS_WRONG_CALL)
        return status;
    run_remaining(self);
    if (count_rows(site, SITE_ROW_SKIPPED) == site->count)
        return job_fail(self->job, STATUS_WRONG_CALL,
                        "the snapshot is for %s, and none of the projectors is of that family",
                        self->snapshot.model->id);
    bool has_written = writes(self);
    for (struct site_row *row = site->rows; row < site->rows + site->count; row++) {
        /* It is too late for a wrong call, which promises that nothing was written. */
        if (has_written && row->exit_status == STATUS_WRONG_CALL)
            row->exit_status = STATUS_REJECTED;
        if (row->state == SITE_ROW_NOT_STARTED) {
            row->exit_status = STATUS_NO_LINK;
            buffer_add_text(&row->problem, "not started: cancelled");
        }
        status = status_worst(status, (enum status)row->exit_status);
    }
    give_result(self);
    if (self->rule->subcommand == &subcommand_report && count_rows(site, SITE_ROW_RAN) > 0 &&
        !job_is_cancelled(self->job))
        status = status_worst(status, write_front_page(self));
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
