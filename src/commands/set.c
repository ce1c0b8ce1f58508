/* set: writes values, and reads them back. */
#include <string.h>

#include "commands/common/assignment.h"
#include "commands/common/capabilities.h"
#include "commands/common/write_list.h"
#include "commands/subcommand_list.h"

static enum status parse_assignment(struct job *job, struct order *order,
                                    struct assignment assignment)
{
    struct error error;
    const struct control *control = model_require(job->connection->model, assignment.name, &error);
    if (!control)
        return job_refuse(job, &error);
    *order = order_write(control, NULL);
    if (control->kind == KIND_SECRET && assignment.value && strcmp(assignment.value, "-") != 0)
        return job_fail(
            job, STATUS_WRONG_CALL,
            "a secret is never an argument; write %s=- to be asked, or to read standard input",
            control->name);
    if (control->kind == KIND_SECRET)
        return STATUS_DONE;
    if (!assignment.value && control_is_writable(control) && !control_is_pressed(control))
        return job_fail(job, STATUS_WRONG_CALL, "%s needs a value: write %s=VALUE", control->name,
                        control->name);
    return capabilities_parse(&order->value, job, control,
                              assignment.value ? assignment.value : "");
}

static enum status run_set(struct job *job)
{
    struct write_list list = {.job = job};
    struct assignment assignment;
    enum status status = job_need_model(job);
    for (size_t i = 0; assignment_next(&assignment, job, &i);) {
        struct order *order = write_list_add(&list, assignment.name);
        if (status == STATUS_DONE)
            status = parse_assignment(job, order, assignment);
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
