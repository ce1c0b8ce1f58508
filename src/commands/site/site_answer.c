/* What a site's command prints and writes once its units are done. */
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "commands/site/site_command_internal.h"
#include "output/site_page.h"

char *site_file_path(const struct site_command *self, const char *file_name)
{
    return xasprintf("%s/%s%s", self->job->arguments[0], file_name, self->rule->file_ending);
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

enum status site_write_front_page(const struct site_command *self)
{
    struct site_heading heading = {common_option(&self->site, OPTION_SITE),
                                   common_option(&self->site, OPTION_TECHNICIAN), SNAPSHOT_DATE()};
    LOCAL_TEXT(path) = site_file_path(self, SITE_FRONT_PAGE);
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

void site_give_result(const struct site_command *self)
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
    LOCAL_BUFFER(demo_note);
    site_add_demo_note(&demo_note, &self->site);
    if (demo_note.size > 0)
        result_add_paragraph(job->result, "%s", buffer_text(&demo_note));
    if (self->rule->table == SITE_TABLE_STATUS)
        site_result_add_status(job->result, rows);
    else if (self->rule->table == SITE_TABLE_VALUES)
        site_result_add_values(job->result, rows, columns);
    else
        site_result_add_lines(job->result, rows, self->rule->compares);
    result_set_document(job->result, site_result_json(rows));
}
