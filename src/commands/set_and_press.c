/* set and press: check every argument, get every agreement, and only then write. */
#include <string.h>

#include "base/text.h"
#include "commands/assignment.h"
#include "commands/capabilities.h"
#include "commands/failed_writes.h"
#include "commands/subcommand_list.h"
#include "model/depends.h"
#include "output/json.h"

struct orders {
    struct order *items;
    size_t count;
    struct arena arena;
};

static enum status add_assignment(struct job *job, struct orders *orders,
                                  struct assignment assignment)
{
    struct error error;
    struct value value = {0};
    const struct control *control = model_require(job->connection->model, assignment.name, &error);
    if (!control)
        return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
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
    *ARENA_PUSH(&orders->arena, orders->items, orders->count) = order_write(control, &value);
    return STATUS_DONE;
}

static enum status plan_set(struct job *job, struct orders *orders)
{
    struct assignment assignment;
    enum status status = STATUS_DONE;
    for (size_t i = 0;
         status == STATUS_DONE && assignment_next(&assignment, job, &i, &orders->arena);)
        status = add_assignment(job, orders, assignment);
    return status;
}

static enum status plan_press(struct job *job, struct orders *orders)
{
    struct error error;
    for (size_t i = 0; i < job->argument_count; i++) {
        const struct control *control =
            model_require_key(job->connection->model, job->arguments[i], &error);
        if (!control)
            return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
        *ARENA_PUSH(&orders->arena, orders->items, orders->count) = order_write(control, NULL);
    }
    return STATUS_DONE;
}

static enum status ask_secret(const struct job *job, struct order *order)
{
    char secret[VALUE_TEXT_MAX];
    struct error error;
    bool is_given = job->user->ask_secret(job->user->context, SECRET_FOR_CONTROL,
                                          order->control->label, secret, sizeof secret);
    bool is_valid = is_given && value_parse(&order->value, order->control, secret, &error);
    memory_wipe(secret, sizeof secret);
    if (job_is_cancelled(job))
        return job_fail(job, STATUS_NO_LINK, "cancelled");
    if (!is_given)
        return job_fail(job, STATUS_WRONG_CALL, "no value was given for %s", order->control->name);
    return is_valid ? STATUS_DONE : job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
}

static enum status consult_user(const struct job *job, const struct orders *orders)
{
    enum status status = job_need_to_write(job);
    for (size_t i = 0; status == STATUS_DONE && i < orders->count; i++) {
        struct order *order = &orders->items[i];
        if (order->control->is_dangerous)
            status = job_agree_to_danger(job, order->control);
        order->is_agreed = order->control->is_dangerous;
        if (status == STATUS_DONE && order->control->kind == KIND_SECRET)
            status = ask_secret(job, order);
    }
    return status;
}

static enum status tell_outcome(struct job *job, const struct order_result *result)
{
    if (!outcome_is_success(result->outcome))
        return job_report_failure(job, result);
    struct buffer line = {0};
    result_describe(&line, result);
    if (!job_wants_json(job))
        job_print(job, "%s", buffer_text(&line));
    buffer_free(&line);
    return STATUS_DONE;
}

struct writer {
    struct job *job;
    struct failed_writes failed;
    const char *stop_reason; /* set once nothing more is to be sent */
    enum status status;
};

static bool has_dependent(const struct model *model, const struct order *order, size_t later_count)
{
    for (size_t i = 1; i <= later_count; i++) {
        if (write_depends_on(model, order[i].control, order->control))
            return true;
    }
    return false;
}

/* `later_count` orders follow `order` in its array. */
static void send_order(struct writer *writer, const struct order *order, size_t later_count,
                       struct order_result *result)
{
    struct job *job = writer->job;
    const struct control *control = order->control;
    job_call(job, *order, result);
    writer->status = status_worst(writer->status, tell_outcome(job, result));
    failed_writes_remove(&writer->failed, control);
    if (outcome_is_success(result->outcome))
        return;
    if (job_should_stop(job, result))
        writer->stop_reason = job_is_cancelled(job) ? "cancelled" : "the link has failed";
    /* Keys walk through menus: after a missing one, the rest would do something else. */
    else if (control_is_pressed(control))
        writer->stop_reason = "an earlier key failed";
    else if (!has_dependent(writer->failed.model, order, later_count) ||
             !job_reads_as(job, control, &order->value))
        failed_writes_add(&writer->failed, control, &order->value);
}

static void hold_back(struct writer *writer, const struct order *order,
                      const struct order_result *result)
{
    struct buffer line = {0};
    enum status status = job_is_cancelled(writer->job) ? STATUS_NO_LINK : STATUS_REJECTED;
    result_describe(&line, result);
    job_fail(writer->job, status, "%s", buffer_text(&line));
    buffer_free(&line);
    writer->status = status_worst(writer->status, status);
    failed_writes_add(&writer->failed, order->control, &order->value);
}

static enum status carry_out(struct job *job, const struct orders *orders)
{
    struct writer writer = {.job = job, .failed = {.model = job->connection->model}};
    json_t *results = json_array();
    for (size_t i = 0; i < orders->count; i++) {
        const struct order *order = &orders->items[i];
        struct order_result result = {.control = order->control, .outcome = OUTCOME_NOT_SENT};
        if (writer.stop_reason)
            text_copy(result.reason, sizeof result.reason, writer.stop_reason);
        if (writer.stop_reason || failed_writes_block(&writer.failed, order->control, &result))
            hold_back(&writer, order, &result);
        else
            send_order(&writer, order, orders->count - i - 1, &result);
        json_array_append_new(results, json_of_result(&result));
    }
    if (job_wants_json(job))
        job_print_json(job, json_incref(results));
    json_decref(results);
    failed_writes_free(&writer.failed);
    return writer.status;
}

static enum status run(struct job *job, enum status (*plan)(struct job *, struct orders *))
{
    struct orders orders = {0};
    enum status status = job_need_model(job);
    if (status == STATUS_DONE && (status = plan(job, &orders)) == STATUS_DONE &&
        (status = consult_user(job, &orders)) == STATUS_DONE &&
        (status = job_need_session(job)) == STATUS_DONE)
        status = carry_out(job, &orders);
    memory_wipe(orders.items, orders.count * sizeof *orders.items);
    arena_free(&orders.arena);
    return status;
}

static enum status run_set(struct job *job)
{
    return run(job, plan_set);
}

static enum status run_press(struct job *job)
{
    return run(job, plan_press);
}

static json_t *describe_unsent(const struct job *job, const char *name, const char *problem)
{
    const struct model *model = job->connection->model;
    struct order_result result = {.control = model ? model_control(model, name) : NULL,
                                  .outcome = OUTCOME_NOT_SENT};
    text_copy(result.reason, sizeof result.reason, problem);
    json_t *item = json_of_result(&result);
    if (!result.control)
        json_object_set_new(item, "name", json_of_text(name));
    return item;
}

static json_t *describe_failed_set(const struct job *job, const char *problem)
{
    json_t *results = json_array();
    struct arena arena = {0};
    struct assignment assignment;
    for (size_t i = 0; assignment_next(&assignment, job, &i, &arena);)
        json_array_append_new(results, describe_unsent(job, assignment.name, problem));
    arena_free(&arena);
    return results;
}

static json_t *describe_failed_press(const struct job *job, const char *problem)
{
    json_t *results = json_array();
    for (size_t i = 0; i < job->argument_count; i++)
        json_array_append_new(results, describe_unsent(job, job->arguments[i], problem));
    return results;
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
    .describe_failure = describe_failed_set,
};

const struct subcommand subcommand_press = {
    .name = "press",
    .usage = "NAME...",
    .summary = "press remote keys, or run actions",
    .details = "A key is never sent twice, and the rest are not sent after one that fails.",
    .takes = TAKES_PRESSABLE,
    .fewest_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .run = run_press,
    .describe_failure = describe_failed_press,
};
