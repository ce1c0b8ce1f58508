/* bytes: shows a request in the notations of control systems, and sends nothing. */
#include <string.h>

#include "commands/common/assignment.h"
#include "commands/subcommand_list.h"
#include "output/request_formats.h"

struct asked_request {
    const struct control *control;
    bool has_value;
    struct value value;
};

struct asked_requests {
    struct asked_request *items;
    size_t count;
    const struct state *state; /* NULL without a link */
};

/* For a frame that sets several controls: a value on the command line wins over the projector's. */
static const struct value *find_value(const void *context, const struct control *control)
{
    const struct asked_requests *requests = context;
    for (size_t i = requests->count; i-- > 0;) {
        if (requests->items[i].control == control && requests->items[i].has_value)
            return &requests->items[i].value;
    }
    return requests->state ? state_value(requests->state, control) : NULL;
}

static bool parse_argument(struct asked_request *request, const struct model *model,
                           const struct assignment *assignment, struct error *error)
{
    const struct control *control = request->control =
        model_require(model, assignment->name, error);
    if (!control || !assignment->value)
        return control != NULL;
    if (control->kind == KIND_SECRET)
        return strcmp(assignment->value, "-") == 0 ||
               error_set(error, "a password is never an argument; 'bytes %s' shows where it goes",
                         control->name);
    if (control_is_pressed(control) || !control_is_writable(control))
        return error_set(error, "%s takes no value; 'bytes %s' shows its request", control->name,
                         control->name);
    request->has_value = true;
    return value_parse(&request->value, control, assignment->value, error);
}

static enum status show_requests(const struct job *job, const struct asked_requests *requests)
{
    LOCAL_BUFFER(text);
    json_auto_t *document = json_array();
    struct frame last = {0};
    for (size_t i = 0; i < requests->count; i++) {
        const struct asked_request *request = &requests->items[i];
        struct request_formats formats;
        struct error error;
        if (!request_formats_make(&formats, job->connection->model, request->control,
                                  request->has_value ? &request->value : NULL,
                                  &(struct values){find_value, requests}, &error))
            return job_refuse(job, &error);
        /* Controls that share a frame, such as red, green and blue, print it once. */
        if (span_equal(frame_span(&formats.frame), frame_span(&last)))
            continue;
        last = formats.frame;
        buffer_add_item(&text, "\n", "");
        request_formats_print(&text, &formats);
        json_array_append_new(document, json_of_request_formats(&formats));
    }
    result_add_text(job->result, "%s", buffer_text(&text));
    result_set_document(job->result, json_incref(document));
    return STATUS_DONE;
}

static enum status run_bytes(struct job *job)
{
    const struct model *model = job->connection->model;
    if (!model)
        return job_fail(job, STATUS_WRONG_CALL,
                        "bytes needs -m MODEL; 'projcon models' lists them");
    struct asked_requests requests = {.state = job->connection->feed ? job_state(job) : NULL};
    struct assignment assignment;
    for (size_t index = 0; assignment_next(&assignment, job, &index);) {
        struct asked_request *request = ARENA_PUSH(&job->arena, requests.items, requests.count);
        struct error error;
        if (!parse_argument(request, model, &assignment, &error))
            return job_refuse(job, &error);
        /* The errors have no request of their own: they are worked out from other reads. */
        if (request->control != model->errors || model->error_sources.count == 0)
            continue;
        requests.count--;
        for (size_t i = 0; i < model->error_sources.count; i++) {
            if (control_is_readable(model->error_sources.items[i]))
                *ARENA_PUSH(&job->arena, requests.items, requests.count) =
                    (struct asked_request){.control = model->error_sources.items[i]};
        }
    }
    return show_requests(job, &requests);
}

const struct subcommand subcommand_bytes = {
    .name = "bytes",
    .usage = "NAME[=VALUE]...",
    .summary = "show a request's bytes, ready to paste; sends nothing",
    .details = "NAME=VALUE gives the write. A bare NAME gives the read, or the press of a key.",
    .takes = TAKES_ASSIGNMENT,
    .fewest_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .run = run_bytes,
};
