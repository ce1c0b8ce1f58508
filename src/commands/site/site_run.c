/* One round of a site's command over its units, with progress. */
#include "commands/site/site_command_internal.h"

#define PROGRESS_INTERVAL (250 * MILLISECOND)

enum {
    MAX_NAMES_IN_PROGRESS = 6
};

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

void site_skip_if_other_family(const struct site_command *self, size_t index)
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

void site_run_remaining(struct site_command *self)
{
    struct site *site = &self->site;
    struct site_runner *runner = site_runner_new(site, self->order, self->job->user->cancel_fd);
    size_t total = 0;
    size_t done = 0;
    for (size_t i = 0; i < site->count; i++) {
        if (site->rows[i].state == SITE_ROW_NOT_STARTED && ++total)
            site_runner_add(runner, i);
    }
    usec show_at = clock_now() + PROGRESS_INTERVAL;
    for (size_t index = 0; site_runner_is_busy(runner);) {
        if (site_runner_advance(runner, &index) && ++done)
            site_skip_if_other_family(self, index);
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
