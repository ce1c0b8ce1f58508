/* set: writes values, and reads them back. */
#include <string.h>

#include "commands/assignment.h"
#include "commands/common/capabilities.h"
#include "commands/common/write_list.h"
#include "commands/subcommand_list.h"

static enum status add_assignment(struct job *job, struct write_list *list,
                                  struct assignment assignment)
{
    struct error error;
    struct value value = {0};
    const struct control *control = model_require(job->connection->model, assignment.name, &error);
    if (!control)
        return job_refuse(job, &error);
    if (control->kind == KIND_SECRET) {
        if (assignment.value && strcmp(assignment.value, "-") != 0)
            return job_fail(
                job, STATUS_WRONG_CALL,
                "a secret is never an argument; write %s=- to be asked, or to read standard input",
                control->name);
    } else if (!assignment.value && control_is_writable(control) && !control_is_pressed(control)) {
        return job_fail(job, STATUS_WRONG_CALL, "%s needs a value: write %s=VALUE", control->name,
                        control->name);
    } else {
        enum status status =
            capabilities_parse(&value, job, control, assignment.value ? assignment.value : "");
        if (status != STATUS_DONE)
            return status;
    }
    write_list_add(list, control, &value);
    return STATUS_DONE;
}

static json_t *json_of_unsent(const struct job *job, struct arena *arena)
{
    json_t *results = json_array();
    struct assignment assignment;
    for (size_t i = 0; assignment_next(&assignment, job, &i, arena);)
        json_array_append_new(results, write_list_json_of_unsent(job, assignment.name));
    return results;
}

static enum status run_set(struct job *job)
{
    struct write_list list = {0};
    struct assignment assignment;
    enum status status = job_need_model(job);
    for (size_t i = 0; status == STATUS_DONE && assignment_next(&assignment, job, &i, &list.arena);)
        status = add_assignment(job, &list, assignment);
    if (status == STATUS_DONE)
        status = write_list_send(&list, job);
    if (!job->result->is_complete)
        result_set_shape(job->result, json_of_unsent(job, &list.arena), NULL);
    write_list_free(&list);
    return status;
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
