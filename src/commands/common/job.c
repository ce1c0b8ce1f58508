#include "commands/common/job.h"

#include <stdlib.h>

#include "base/text.h"
#include "output/link_advice.h"

struct job job_begin(const struct options *options, struct selection *selection,
                     const struct job_user *user)
{
    size_t count = options->words.count;
    struct result *result = xcalloc(1, sizeof *result);
    result->printer = (struct printer){
        .format = options_has(options, OPTION_JSON) ? FORMAT_JSON : FORMAT_TEXT,
        .width = user->width,
        .has_unicode = user->has_unicode,
        .print = user->print,
        .context = user->context,
    };
    return (struct job){
        .options = options,
        .arguments = count > 0 ? options->words.items + 1 : NULL,
        .argument_count = count > 0 ? count - 1 : 0,
        .link_options = selection ? &selection->options : options,
        .connection = selection ? &selection->connection : NULL,
        .user = user,
        .result = result,
    };
}

void job_mention_link(struct job *job)
{
    if (!job->user->lacks_trace || !job->connection || !job->connection->session)
        return;
    const struct state *state = job_state(job);
    LOCAL_BUFFER(lateness);
    if (*state->link_warning)
        job_warn(job, "%s", state->link_warning);
    if (state->late.symptom != SYMPTOM_LATE || state->health != HEALTH_OK)
        return;
    link_advice_lateness(&lateness, state);
    job_warn(job, "%s", buffer_text(&lateness));
}

void job_end(struct job *job)
{
    job_progress(job, NULL, 0, 0);
    job_mention_link(job);
    result_free(job->result);
    free(job->result);
    state_free(job->state);
    arena_free(&job->arena);
    *job = (struct job){0};
}

void job_set_shape(const struct job *job, const char *unknown)
{
    json_t *shape = json_pack("{s:n, s:n, s:b}", "problem", "model", "simulated", job_is_demo(job));
    LOCAL_TEXT(keys) = xstrdup(unknown);
    for (char *rest = keys; rest;)
        json_object_set_new(shape, text_next_item(&rest, ' '), json_null());
    result_set_shape(job->result, shape, "problem");
}

bool job_is_demo(const struct job *job)
{
    return job->connection->target->is_demo;
}

bool job_is_cancelled(const struct job *job)
{
    struct pollfd cancel = {job->user->cancel_fd, POLLIN, 0};
    return poll(&cancel, 1, 0) > 0;
}

bool job_wait(const struct job *job, int fd)
{
    struct pollfd descriptors[] = {{job->user->cancel_fd, POLLIN, 0}, {fd, POLLIN, 0}};
    while (poll(descriptors, COUNT_OF(descriptors), -1) <= 0)
        continue;
    return descriptors[0].revents == 0;
}

void job_join_arguments(struct buffer *out, const struct job *job)
{
    for (size_t i = 0; i < job->argument_count; i++)
        buffer_add_item(out, " ", job->arguments[i]);
}

const struct state *job_state(struct job *job)
{
    return connection_state(job->connection, &job->state);
}
