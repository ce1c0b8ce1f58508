#include "detect/probe_link.h"

#include <stdlib.h>
#include <string.h>

#include "model/catalog.h"

#define PLAIN_MODEL "raw"
#define MAX_HOLD (200 * MILLISECOND)
#define REDIAL_TIMEOUT (4 * SECOND)

enum {
    MAX_HEARD = 64 * 1024
};

bool journal_open(struct journal *journal, const struct job *job, struct error *error)
{
    const char *path = job->connection->target->capture_path;
    *journal = (struct journal){.job = job};
    if (!path)
        return true;
    journal->model = catalog_open(PLAIN_MODEL, error);
    if (journal->model)
        journal->capture =
            capture_open(path, journal->model, ADDRESS_TEXT(&job->connection->link.address), error);
    return journal->capture != NULL;
}

static void write_record(void *context, const struct record *record)
{
    struct journal *journal = context;
    struct record stamped = *record;
    struct error error;
    stamped.time = clock_to_wall(record->time);
    if (!journal->capture || capture_write(journal->capture, &stamped, &error))
        return;
    /* A one-shot command is told as it ends. */
    if (job_is_in_console(journal->job))
        job_fail(journal->job, STATUS_DONE, "%s", error.message);
    capture_close(journal->capture);
    journal->capture = NULL;
}

void journal_note(struct journal *journal, const char *text)
{
    struct record record = record_event(RECORD_NOTICE, clock_now(), text, "");
    write_record(journal, &record);
}

void journal_close(struct journal *journal)
{
    capture_close(journal->capture);
    model_free(journal->model);
}

void trial_open(struct trial *trial, struct journal *journal, const struct link_config *config)
{
    struct link_config complete = *config;
    memcpy(complete.password, journal->job->connection->link.password, sizeof complete.password);
    *trial = (struct trial){
        .job = journal->job,
        .link = link_open(&complete),
        .tracker = journal->capture ? tracker_new(journal->model, write_record, journal) : NULL,
        .first_up_at = NEVER,
        .heard_at = LONG_AGO,
    };
    memory_wipe(complete.password, sizeof complete.password);
}

void trial_close(struct trial *trial)
{
    trial_forget(trial);
    link_close(trial->link);
    tracker_free(trial->tracker);
}

void trial_forget(struct trial *trial)
{
    if (trial->tracker)
        tracker_flush(trial->tracker);
    buffer_free(&trial->sent);
    buffer_wipe(&trial->heard);
    buffer_free(&trial->parity_errors);
}

static bool has_failed(const struct trial *trial)
{
    return trial->problem != LINK_PROBLEM_NONE || trial->speaks_telnet;
}

bool trial_is_over(const struct trial *trial)
{
    return has_failed(trial) || job_is_cancelled(trial->job);
}

static void take_event(void *context, const struct link_event *event)
{
    struct trial *trial = context;
    if (trial->tracker)
        tracker_link_event(trial->tracker, event);
    switch (event->kind) {
    case LINK_UP:
        trial->is_up = true;
        trial->first_up_at = usec_min(trial->first_up_at, event->time);
        break;
    case LINK_DATA:
        if (event->has_parity_error && trial->heard.size < MAX_HEARD)
            parity_note_error(&trial->parity_errors, trial->heard.size);
        buffer_add(&trial->heard, span_head(event->bytes, MAX_HEARD - trial->heard.size));
        trial->heard_at = event->time;
        break;
    case LINK_CLOSED:
        trial->is_up = false;
        trial->closes++;
        break;
    case LINK_DOWN:
        trial->is_up = false;
        trial->problem = event->problem;
        error_set(&trial->trouble, "%s", event->text);
        break;
    case LINK_WARNING:
        trial->speaks_telnet = true;
        error_set(&trial->trouble, "%s", event->text);
        break;
    case LINK_SETUP_SENT:
    case LINK_SETUP_RECEIVED:
        break;
    }
}

bool trials_wait(struct trial *trials, size_t count, usec deadline)
{
    if (clock_now() >= deadline)
        return false;
    struct pollfd *descriptors = xcalloc(count * LINK_MAX_DESCRIPTORS + 1, sizeof *descriptors);
    size_t used = 1;
    descriptors[0] = (struct pollfd){trials->job->user->cancel_fd, POLLIN, 0};
    for (size_t i = 0; i < count; i++) {
        if (has_failed(&trials[i]))
            continue;
        used += link_descriptors(trials[i].link, descriptors + used);
        deadline = usec_min(deadline, link_deadline(trials[i].link));
    }
    poll(descriptors, used, clock_poll_timeout(deadline));
    free(descriptors);
    for (size_t i = 0; i < count; i++) {
        if (!has_failed(&trials[i]))
            link_service(trials[i].link, take_event, &trials[i]);
    }
    return !job_is_cancelled(trials->job);
}

bool trial_wait(struct trial *trial, usec deadline)
{
    return !has_failed(trial) && trials_wait(trial, 1, deadline);
}

bool trial_await_up(struct trial *trial, usec deadline)
{
    while (!trial->is_up && trial_wait(trial, deadline))
        continue;
    return trial->is_up;
}

void trial_await_quiet(struct trial *trial, usec gap)
{
    usec latest = clock_now() + gap + MAX_HOLD;
    while (trial_wait(trial, usec_min(trial->heard_at + gap, latest)))
        continue;
}

bool trial_send(struct trial *trial, struct span bytes)
{
    usec deadline = clock_now() + REDIAL_TIMEOUT;
    while (!trial->is_up || !link_write(trial->link, bytes)) {
        if (!trial_wait(trial, deadline))
            return false;
    }
    buffer_add(&trial->sent, bytes);
    if (trial->tracker)
        tracker_sent(trial->tracker, bytes, false, clock_now());
    return true;
}
