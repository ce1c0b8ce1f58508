#include <string.h>

#include "commands/assignment.h"
#include "commands/subcommand_list.h"
#include "output/request_formats.h"

struct wish {
    const struct control *control;
    bool has_value;
    struct value value;
};

struct wishes {
    struct wish *items;
    size_t count;
    const struct state *state; /* NULL without a link */
    struct arena arena;
};

/* What the same call sets counts before what the projector has. */
static const struct value *find_value(const void *context, const struct control *control)
{
    const struct wishes *wishes = context;
    for (size_t i = wishes->count; i-- > 0;) {
        if (wishes->items[i].control == control && wishes->items[i].has_value)
            return &wishes->items[i].value;
    }
    return wishes->state ? state_value(wishes->state, control) : NULL;
}

static bool read_wish(struct wish *wish, const struct model *model,
                      const struct assignment *assignment, struct error *error)
{
    const struct control *control = wish->control = model_require(model, assignment->name, error);
    if (!control || !assignment->value)
        return control != NULL;
    if (control->kind == KIND_SECRET)
        return strcmp(assignment->value, "-") == 0 ||
               error_set(error, "a password is never an argument; 'bytes %s' shows where it goes",
                         control->name);
    if (control_is_pressed(control) || !control_is_writable(control))
        return error_set(error, "%s takes no value; 'bytes %s' shows its request", control->name,
                         control->name);
    wish->has_value = true;
    return value_parse(&wish->value, control, assignment->value, error);
}

/* The errors have no request of their own: they are worked out from other reads. */
static void expand_errors(struct wishes *wishes, const struct model *model)
{
    if (wishes->items[wishes->count - 1].control != model->errors ||
        model->error_sources.count == 0)
        return;
    wishes->items[wishes->count - 1].control = model->error_sources.items[0];
    for (size_t i = 1; i < model->error_sources.count; i++)
        ARENA_PUSH(&wishes->arena, wishes->items, wishes->count)->control =
            model->error_sources.items[i];
}

static bool read_wishes(struct wishes *wishes, const struct job *job, struct error *error)
{
    struct assignment assignment;
    if (!job->connection->model)
        return error_set(error, "bytes needs -m MODEL; 'projcon models' lists them");
    for (size_t index = 0; assignment_next(&assignment, job, &index, &wishes->arena);) {
        if (!read_wish(ARENA_PUSH(&wishes->arena, wishes->items, wishes->count),
                       job->connection->model, &assignment, error))
            return false;
        expand_errors(wishes, job->connection->model);
    }
    return true;
}

static bool make_all(const struct wishes *wishes, const struct model *model, struct buffer *text,
                     json_t *document, struct error *error)
{
    struct frame last = {0};
    for (size_t i = 0; i < wishes->count; i++) {
        const struct wish *wish = &wishes->items[i];
        struct request_formats recipe;
        if (!request_formats_make(&recipe, model, wish->control,
                                  wish->has_value ? &wish->value : NULL,
                                  &(struct values){find_value, wishes}, error))
            return false;
        /* The three parts of a triple are one frame. */
        if (span_equal(frame_span(&recipe.frame), frame_span(&last)))
            continue;
        last = recipe.frame;
        buffer_add_item(text, "\n", "");
        request_formats_print(text, &recipe);
        json_array_append_new(document, json_of_request_formats(&recipe));
    }
    return true;
}

static enum status run_bytes(struct job *job)
{
    struct wishes wishes = {.state = job->connection->feed ? job_state(job) : NULL};
    struct buffer text = {0};
    json_t *document = json_array();
    struct error error;
    bool ok = read_wishes(&wishes, job, &error) &&
              make_all(&wishes, job->connection->model, &text, document, &error);
    if (ok && job_wants_json(job))
        job_print_json(job, json_incref(document));
    else if (ok)
        job_print(job, "%s", buffer_text(&text));
    json_decref(document);
    buffer_free(&text);
    arena_free(&wishes.arena);
    return ok ? STATUS_DONE : job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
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
