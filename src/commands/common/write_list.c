#include "commands/common/write_list.h"

#include "base/text.h"
#include "commands/common/capabilities.h"
#include "commands/common/failed_writes.h"
#include "model/depends.h"
#include "output/json.h"
#include "output/outcome_text.h"

struct listed_write *write_list_add(struct write_list *list, const char *name)
{
    struct listed_write *item = ARENA_PUSH(&list->job->arena, list->items, list->count);
    item->name = name;
    return item;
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
        struct order *order = &list->items[i].order;
        if (order->control->is_dangerous)
            status = job_agree_to_danger(job, order->control);
        else if (order->control->can_switch_off && job->user->asks_before_power_key)
            status = job_need_agreement(job, POWER_KEY_QUESTION);
        order->is_agreed = order->control->is_dangerous;
        if (status == STATUS_DONE && order->control->kind == KIND_SECRET)
            status = ask_secret(job, order);
    }
    return status;
}

static bool has_later_dependent(const struct write_list *list, const struct model *model,
                                size_t index)
{
    for (size_t i = index + 1; i < list->count; i++) {
        if (write_depends_on(model, list->items[i].order.control, list->items[index].order.control))
            return true;
    }
    return false;
}

/* Why nothing more is to be sent after this failure, or NULL. */
static const char *why_stop(struct job *job, const struct order *order,
                            const struct order_result *result)
{
    if (job_should_stop(job, result))
        return job_is_cancelled(job) ? "cancelled" : "the link has failed";
    /* Keys walk through menus: after a missing one, the rest would do something else. */
    return control_is_pressed(order->control) ? "an earlier key failed" : NULL;
}

static enum status tell_outcome(struct job *job, const char *name,
                                const struct order_result *result, bool is_skipped)
{
    if (!is_skipped && !outcome_is_success(result->outcome))
        return job_report_failure(job, result);
    LOCAL_BUFFER(line);
    struct order_result shown = *result;
    /* A script that presses "freeze-key" looks for that name, not for the short "freeze". */
    if (control_is_pressed(result->control) && text_alike(name, result->control->name)) {
        buffer_printf(&line, "%s: ", result->control->name);
        shown.control = NULL;
    }
    outcome_describe(&line, &shown);
    if (is_skipped)
        return job_fail(job, job_is_cancelled(job) ? STATUS_NO_LINK : STATUS_REJECTED, "%s",
                        buffer_text(&line));
    result_add_text(job->result, "%s", buffer_text(&line));
    return STATUS_DONE;
}

/* False if there is still no value to write; `result` then says so. */
static bool parse_late(struct job *job, struct listed_write *item, struct order_result *result,
                       enum status *status)
{
    enum status parsed =
        item->unparsed
            ? capabilities_parse(&item->order.value, job, item->order.control, item->unparsed, NULL)
            : STATUS_DONE;
    if (parsed == STATUS_DONE)
        return true;
    /* It is too late for a wrong call, which promises that nothing was written. */
    *status = status_worst(*status, parsed == STATUS_WRONG_CALL ? STATUS_REJECTED : parsed);
    text_format(result->reason, sizeof result->reason, "'%.60s' was not found", item->unparsed);
    return false;
}

static enum status send_all(struct write_list *list, struct job *job)
{
    struct failed_writes failed = {.model = job->connection->model, .arena = &job->arena};
    const char *stop_reason = NULL;
    enum status status = STATUS_DONE;
    json_t *results = json_array();
    for (size_t i = 0; i < list->count; i++) {
        const struct order *order = &list->items[i].order;
        struct order_result result = {.control = order->control, .outcome = OUTCOME_NOT_SENT};
        bool is_skipped = stop_reason || failed_writes_block(&failed, order->control, &result) ||
                          !parse_late(job, &list->items[i], &result, &status);
        if (stop_reason)
            text_copy(result.reason, sizeof result.reason, stop_reason);
        if (!is_skipped)
            job_call(job, *order, &result);
        status = status_worst(status, tell_outcome(job, list->items[i].name, &result, is_skipped));
        json_array_append_new(results, json_of_result(&result));
        failed_writes_remove(&failed, order->control);
        if (outcome_is_success(result.outcome) ||
            (!is_skipped && (stop_reason = why_stop(job, order, &result))))
            continue;
        /* A unit may refuse a value that it has already. That need not hold back later writes. */
        if (is_skipped || !has_later_dependent(list, failed.model, i) ||
            !job_reads_as(job, order->control, &order->value))
            failed_writes_add(&failed, order->control, &order->value);
    }
    result_set_document(job->result, results);
    return status;
}

static json_t *json_of_unsent(const struct write_list *list, const struct job *job)
{
    const struct model *model = job->connection->model;
    json_t *results = json_array();
    struct order_result result = {.outcome = OUTCOME_NOT_SENT};
    text_copy(result.reason, sizeof result.reason, job->result->problem.message);
    for (size_t i = 0; i < list->count; i++) {
        result.control = model ? model_control(model, list->items[i].name) : NULL;
        json_t *item = json_of_result(&result);
        if (!result.control)
            json_object_set_new(item, "name", json_of_text(list->items[i].name));
        json_array_append_new(results, item);
    }
    return results;
}

enum status write_list_finish(struct write_list *list, enum status status)
{
    struct job *job = list->job;
    for (size_t i = 0; job->only_checks && status == STATUS_DONE && i < list->count; i++)
        status = capabilities_require(job, list->items[i].order.control);
    if (status == STATUS_DONE && (status = consult_user(job, list)) == STATUS_DONE &&
        !job->only_checks && (status = job_need_session(job)) == STATUS_DONE)
        status = send_all(list, job);
    else
        result_set_shape(job->result, json_of_unsent(list, job), NULL);
    memory_wipe(list->items, list->count * sizeof *list->items);
    return status;
}
