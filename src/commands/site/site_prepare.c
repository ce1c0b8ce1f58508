/* What is checked and asked before a site's command does anything. */
#include "base/paths.h"
#include "base/text.h"
#include "commands/commissioning/arguments.h"
#include "commands/site/site_command_internal.h"
#include "model/catalog.h"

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

/* Afterwards the units that can take the write have no result, and the others have theirs. */
static enum status check_write(struct site_command *self)
{
    struct site *site = &self->site;
    enum status status = STATUS_DONE;
    self->order.only_checks = true;
    site_run_remaining(self);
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

static bool will_be_written(const struct site_command *self, size_t index)
{
    return self->site.rows[index].state == SITE_ROW_NOT_STARTED &&
           self->rule->writes(&self->site.units[index].selection.options);
}

/* Appends nothing if the write goes to none. */
static void describe_write(struct buffer *out, const struct site_command *self)
{
    const struct site *site = &self->site;
    size_t count = 0;
    struct table table = {0};
    for (size_t i = 0; i < site->count; i++) {
        const struct site_row *row = &site->rows[i];
        if (will_be_written(self, i) && ++count)
            TABLE_ADD(&table, "", row->name, buffer_text(&row->model), buffer_text(&row->port));
    }
    if (count == 0)
        return;
    if (count < site->count)
        TABLE_ADD(&table, "It does not go to:");
    for (size_t i = 0; i < site->count; i++) {
        const struct site_row *row = &site->rows[i];
        if (!will_be_written(self, i))
            TABLE_ADD(&table, "", row->name,
                      row->problem.size > 0 ? buffer_text(&row->problem) : "it is only read");
    }
    buffer_add_text(out, self->job->options->words.items[0]);
    job_join_arguments(out, self->job);
    buffer_printf(out, " goes to %zu projector%s:\n", count, text_plural(count));
    table_format(out, &table, self->job->user->width);
    table_free(&table);
}

static void ask_about_files(struct site_command *self)
{
    size_t count = 0;
    for (size_t i = 0; i < self->site.count + self->rule->has_front_page; i++) {
        LOCAL_TEXT(path) = site_file_path(self, i < self->site.count ? self->site.units[i].file_name
                                                                     : SITE_FRONT_PAGE);
        count += paths_exists(path);
    }
    if (count > 0)
        buffer_printf(&self->questions, "%zu file%s in %s will be replaced.\n", count,
                      text_plural(count), self->job->arguments[0]);
}

/* The one question, if there is any. */
static enum status agree(struct site_command *self)
{
    LOCAL_BUFFER(text);
    LOCAL_BUFFER(question);
    if (self->writes)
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

enum status site_prepare(struct site_command *self)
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
        site_skip_if_other_family(self, i);
    if (self->writes && (status = check_write(self)) != STATUS_DONE)
        return status;
    return agree(self);
}
