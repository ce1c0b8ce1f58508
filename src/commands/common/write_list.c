#include "commands/common/write_list.h"
#include "output/outcome_text.h"

#include "base/text.h"
#include "commands/failed_writes.h"
#include "model/depends.h"
#include "output/json.h"

void write_list_add(struct write_list *list, const struct control *control,
                    const struct value *value)
{
    *ARENA_PUSH(&list->arena, list->items, list->count) = order_write(control, value);
}

void write_list_free(struct write_list *list)
{
    memory_wipe(list->items, list->count * sizeof *list->items);
    arena_free(&list->arena);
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
    return is_valid ? STATUS_DONE : job_refuse(job, &error);
}

static enum status consult_user(const struct job *job, const struct write_list *list)
{
    enum status status = job_need_to_write(job);
    for (size_t i = 0; status == STATUS_DONE && i < list->count; i++) {
        struct order *order = &list->items[i];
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
    result_add_text(job->result, "%s", buffer_text(&line));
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
    /* A unit may refuse a value that it has already. That need not hold back later writes. */
    else if (!has_dependent(writer->failed.model, order, later_count) ||
             !job_reads_as(job, control, &order->value))
        failed_writes_add(&writer->failed, control, &order->value);
}

static void skip_order(struct writer *writer, const struct order *order,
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

enum status write_list_send(struct write_list *list, struct job *job)
{
    enum status status = consult_user(job, list);
    if (status != STATUS_DONE || (status = job_need_session(job)) != STATUS_DONE)
        return status;

    struct writer writer = {.job = job, .failed = {.model = job->connection->model}};
    json_t *results = json_array();
    for (size_t i = 0; i < list->count; i++) {
        const struct order *order = &list->items[i];
        struct order_result result = {.control = order->control, .outcome = OUTCOME_NOT_SENT};
        if (writer.stop_reason)
            text_copy(result.reason, sizeof result.reason, writer.stop_reason);
        if (writer.stop_reason || failed_writes_block(&writer.failed, order->control, &result))
            skip_order(&writer, order, &result);
        else
            send_order(&writer, order, list->count - i - 1, &result);
        json_array_append_new(results, json_of_result(&result));
    }
    result_set_document(job->result, results);
    failed_writes_free(&writer.failed);
    return writer.status;
}

json_t *write_list_json_of_unsent(const struct job *job, const char *name)
{
    const struct model *model = job->connection->model;
    struct order_result result = {.control = model ? model_control(model, name) : NULL,
                                  .outcome = OUTCOME_NOT_SENT};
    text_copy(result.reason, sizeof result.reason, job->result->problem.message);
    json_t *item = json_of_result(&result);
    if (!result.control)
        json_object_set_new(item, "name", json_of_text(name));
    return item;
}
