/* set: writes values, and reads them back. */
#include <string.h>

#include "commands/common/assignment.h"
#include "commands/common/capabilities.h"
#include "commands/common/write_list.h"
#include "commands/subcommand_list.h"
#include "model/suggest.h"

static bool switches_on(const struct write_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct order *order = &list->items[i].order;
        if (order->control == list->job->connection->model->power && value_is(&order->value, "on"))
            return true;
    }
    return false;
}

/* Where NAME is no setting, the error says what may have been meant. */
static const struct control *require_setting(const struct model *model,
                                             struct assignment assignment, struct error *error)
{
    const struct control *control = model_require(model, assignment.name, error);
    if (control && control_is_writable(control) && !control_is_pressed(control))
        return control;
    LOCAL_BUFFER(words);
    LOCAL_BUFFER(hint);
    buffer_add_text(&words, assignment.name);
    if (assignment.value)
        buffer_printf(&words, "=%s", assignment.value);
    if ((control && !assignment.value) || !suggest_commands(&hint, model, buffer_text(&words), ""))
        return control;
    if (control)
        value_parse(&(struct value){0}, control, assignment.value, error);
    else
        error_set(error, "%s has no setting named '%s'", model->id, assignment.name);
    LOCAL_TEXT(cause) = xstrdup(error->message);
    error_set(error, "%s%s", cause, buffer_text(&hint));
    return NULL;
}

static enum status parse_assignment(const struct write_list *list, struct listed_write *item,
                                    struct assignment assignment)
{
    struct job *job = list->job;
    struct order *order = &item->order;
    struct error error;
    const struct control *control = require_setting(job->connection->model, assignment, &error);
    if (!control)
        return job_refuse(job, &error);
    *order = order_write(control, NULL);
    if (control->kind == KIND_SECRET && assignment.value && strcmp(assignment.value, "-") != 0)
        return job_fail(
            job, STATUS_WRONG_CALL,
            "a secret is never an argument; write %s=- to be asked, or to read standard input",
            control->name);
    if (control->kind == KIND_SECRET && job->is_one_of_many)
        return job_fail(job, STATUS_WRONG_CALL, "a secret goes to one projector at a time");
    if (control->kind == KIND_SECRET)
        return STATUS_DONE;
    if (!assignment.value && control_is_writable(control) && !control_is_pressed(control))
        return job_fail(job, STATUS_WRONG_CALL, "%s needs a value: write %s=VALUE", control->name,
                        control->name);
    const char *text = assignment.value ? assignment.value : "";
    bool needs_power_on = false;
    enum status status = capabilities_parse(&order->value, job, control, text,
                                            switches_on(list) ? &needs_power_on : NULL);
    item->unparsed = needs_power_on ? text : NULL;
    return status;
}

static enum status run_set(struct job *job)
{
    struct write_list list = {.job = job};
    struct assignment assignment;
    enum status status = job_need_model(job);
    for (size_t i = 0; assignment_next(&assignment, job, &i);) {
        struct listed_write *item = write_list_add(&list, assignment.name);
        if (status == STATUS_DONE)
            status = parse_assignment(&list, item, assignment);
    }
    return write_list_finish(&list, status);
}

const struct subcommand subcommand_set = {
    .name = "set",
    .usage = "NAME=VALUE...",
    .summary = "write values and read them back",
    .details = "Checks every argument first, and waits out a warm-up. After a failed power, input "
               "or mode, what depends on it is not sent. A step takes up or down. "
               "A secret takes -, and is then asked for or read from standard input.",
    .takes = TAKES_ASSIGNMENT,
    .fewest_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .run = run_set,
};
