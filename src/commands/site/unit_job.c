#include "commands/site/unit_job.h"

#include <string.h>

#include "base/text.h"
#include "commands/commissioning/undo_command.h"
#include "output/table.h"

static void print(void *context, const char *lines)
{
    struct unit_job *self = context;
    buffer_add_text(&self->row.lines, lines);
}

static void complain(void *context, const char *lines)
{
    struct unit_job *self = context;
    LOCAL_TEXT(text) = xstrdup(lines);
    for (char *rest = text; rest;) {
        const char *line = text_next_item(&rest, '\n');
        if (*line)
            table_wrap(&self->row.lines, line, 0, self->order->width);
    }
    buffer_printf(&self->row.warnings, "%.*s\n", (int)strcspn(lines, "\n"), lines);
}

static void ignore_progress(void *context, const char *text, size_t done, size_t total)
{
    (void)context;
    (void)text;
    (void)done;
    (void)total;
}

static enum reply_from_user confirm(void *context, const char *question)
{
    struct unit_job *self = context;
    if (self->order->only_checks)
        buffer_printf(&self->questions, "%s\n", question);
    return self->order->only_checks || self->order->is_agreed ? USER_AGREES : USER_ABSENT;
}

static bool give_no_secret(void *context, enum secret_use use, const char *prompt, char *secret,
                           size_t capacity)
{
    (void)context;
    (void)use;
    (void)prompt;
    memory_wipe(secret, capacity);
    return false;
}

static void show_undo(void *context, const char *path)
{
    struct unit_job *self = context;
    buffer_clear(&self->row.undo);
    undo_command(&self->row.undo, path, &self->site->units[self->index].selection.options);
}

/* The unit's own options, with the site's command in place of any words. */
static void make_options(struct options *options, const struct unit_job *self)
{
    const struct site_unit *unit = &self->site->units[self->index];
    const struct texts *words = &self->order->words;
    struct error unused;
    options_copy(options, &unit->selection.options);
    options->words.count = 0;
    for (size_t i = 0; i < words->count; i++) {
        bool is_folder = i == 1 && self->order->file_ending;
        LOCAL_TEXT(word) = is_folder ? xasprintf("%s/%s%s", words->items[i], unit->file_name,
                                                 self->order->file_ending)
                                     : xstrdup(words->items[i]);
        options_add_word(options, word);
    }
    /* A profile's own `yes` does not answer for the site. */
    options_remove(options, OPTION_YES);
    /* The tables are made from the document, so nothing need be read for the text alone. */
    options_add(options, OPTION_JSON, "", &unused);
}

static void finish_row(struct unit_job *self, const struct job *job, enum status status)
{
    struct site_row told = self->row;
    self->row = site_blank_row(self->site, self->index);
    self->row.state = SITE_ROW_RAN;
    self->row.exit_status = (int)status;
    self->row.is_cut_short = status == STATUS_NO_LINK && job_is_cancelled(job);
    self->row.has_written = job->has_written;
    self->row.lines = told.lines;
    self->row.undo = told.undo;
    buffer_add_text(&self->row.problem, job->result->problem.message);
    if (job->result->is_complete)
        self->row.result = json_incref(job->result->document);
    for (char *rest = told.warnings.size > 0 ? (char *)told.warnings.data : NULL; rest;) {
        const char *line = text_next_item(&rest, '\n');
        if (*line && strcmp(line, job->result->problem.message) != 0)
            buffer_printf(&self->row.warnings, "%s\n", line);
    }
    buffer_free(&told.warnings);
}

/* What would otherwise show only once the other units are being written to. Some logins are judged
 * only with the first request. */
static enum status check_link(struct job *job)
{
    struct connection *connection = job->connection;
    const struct command *probe = connection->model->probe;
    bool has_login =
        address_is_network(&connection->link.address) && connection->link.login != LOGIN_NONE;
    struct error error;
    if (!connection->session &&
        !(has_login ? connection_open : connection_prepare)(connection, &error))
        return job_refuse(job, &error);
    if (!has_login || !probe || job_state(job)->health == HEALTH_OK)
        return STATUS_DONE;
    struct order order = order_read(probe->control);
    struct order_result result;
    /* Some obey in standby without answering. But silence may also be a slow refusal of the
     * password, which must not be tried again. */
    bool may_be_silent = !connection->link.has_password;
    order.is_tried_once = may_be_silent;
    job_call(job, order, &result);
    const struct state *state = job_state(job);
    if (state->health == HEALTH_DOWN)
        return job_fail(job, STATUS_NO_LINK, "%s", state->problem_text);
    return may_be_silent || status_of(result.outcome) != STATUS_NO_LINK
               ? STATUS_DONE
               : job_report_failure(job, &result);
}

void unit_job_run(struct unit_job *self)
{
    struct site_unit *unit = &self->site->units[self->index];
    struct job_user user = {
        .print = print,
        .complain = complain,
        .progress = ignore_progress,
        .confirm = confirm,
        .ask_secret = give_no_secret,
        .show_undo = show_undo,
        .context = self,
        .cancel_fd = self->cancel_fd,
        .width = self->order->width,
        .has_unicode = self->order->has_unicode,
        .lacks_trace = true,
        .leaves_login_to_job = true,
        .trusts_given_baud = true,
    };
    struct options options = {0};
    make_options(&options, self);
    struct job job = job_begin(&options, &unit->selection, &user);
    /* The document is there in any format, and the text only in this one. */
    job.result->printer.format = FORMAT_TEXT;
    job.is_one_of_many = true;
    job.only_checks = self->order->only_checks;
    job.connection->lacks_thread = true;
    enum status status = subcommand_run(self->order->subcommand, &job);
    if (job.only_checks && status == STATUS_DONE) {
        buffer_add(&self->questions, buffer_span(&self->row.warnings));
        status = check_link(&job);
    }
    job.connection->lacks_thread = false;
    job_mention_link(&job);
    site_close_unit(unit, job.link_problem);
    finish_row(self, &job, status);
    job_end(&job);
    options_free(&options);
}
