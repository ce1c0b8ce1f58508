#include "commands/job.h"

#include <stdlib.h>

#include "output/json.h"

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
        .link_options = &selection->options,
        .connection = &selection->connection,
        .user = user,
        .result = result,
    };
}

void job_end(struct job *job)
{
    job_progress(job, NULL, 0, 0);
    if (job->user->lacks_trace && job->connection->session && *job_state(job)->link_warning)
        job_warn(job, "%s", job->state->link_warning);
    result_free(job->result);
    free(job->result);
    free(job->state);
    *job = (struct job){0};
}

void job_set_shape(const struct job *job, const char *const *unknown)
{
    result_set_shape(job->result, json_of_failure(job, NULL, unknown), "problem");
}

void job_print_verbatim(const struct job *job, const char *lines)
{
    result_stream(job->result, lines);
}

void job_print(const struct job *job, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    result_add_text(job->result, "%s", buffer_text(&text));
    buffer_free(&text);
}

json_t *json_of_failure(const struct job *job, const char *problem, const char *const *unknown)
{
    json_t *document = json_pack("{s:o, s:n, s:b}", "problem", json_of_text(problem), "model",
                                 "simulated", job->connection->target->is_demo);
    for (; *unknown; unknown++)
        json_object_set_new(document, *unknown, json_null());
    return document;
}

void job_print_json(const struct job *job, json_t *document)
{
    result_set_document(job->result, document);
}

void job_print_either(const struct job *job, json_t *document, struct table *table)
{
    result_add_table(job->result, table);
    result_set_document(job->result, document);
}

void table_print(struct table *table, const struct job *job)
{
    result_add_table(job->result, table);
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

bool job_wants_json(const struct job *job)
{
    return !result_is_text(job->result);
}

bool job_is_in_console(const struct job *job)
{
    return job->user->show_result != NULL;
}

void job_join_arguments(struct buffer *out, const struct job *job)
{
    for (size_t i = 0; i < job->argument_count; i++)
        buffer_add_item(out, " ", job->arguments[i]);
}

const struct state *job_state(struct job *job)
{
    if (!job->state)
        job->state = state_new(job->connection->model);
    feed_state(job->connection->feed, job->state);
    return job->state;
}
