/* get: reads values. */
#include "commands/subcommand_list.h"
#include "model/suggest.h"
#include "output/json.h"
#include "protocol/unsupported.h"

/* Values that share one request also share its failure. */
static bool shares_earlier_request(const struct job *job, size_t index)
{
    const struct model *model = job->connection->model;
    const struct command *read = control_first_read(model_control(model, job->arguments[index]));
    for (size_t i = 0; read && i < index; i++) {
        const struct control *earlier = model_control(model, job->arguments[i]);
        if (earlier && control_first_read(earlier) == read)
            return true;
    }
    return false;
}

/* Such as a second lamp, or any lamp on a laser unit. */
static bool unit_lacks(struct job *job, const struct order_result *result)
{
    enum order_cause_kind cause = result->cause.kind;
    const struct command *read = control_first_read(result->control);
    /* The reply that would hold it has come, with another value and without this. */
    bool is_left_out = result->outcome == OUTCOME_NO_VALUE && cause == BECAUSE_NONE && read &&
                       state_value(job_state(job), read->control);
    return cause == BECAUSE_UNIT_LACKS_IT || cause == BECAUSE_ONLY_ANNOUNCED || is_left_out ||
           (result->outcome == OUTCOME_REFUSED &&
            unsupported_has(job_state(job), result->control, NULL));
}

static enum status run_get(struct job *job)
{
    /* The keys are the names, so a problem goes to standard error alone. */
    json_t *shape = json_object();
    for (size_t i = 0; i < job->argument_count; i++)
        json_object_set_new(shape, job->arguments[i], json_null());
    result_set_shape(job->result, shape, NULL);

    enum status status = job_need_model(job);
    const struct model *model = job->connection->model;
    for (size_t i = 0; status == STATUS_DONE && i < job->argument_count; i++) {
        struct error error;
        const struct control *control = model_require(model, job->arguments[i], &error);
        if (job->is_one_of_many && (!control || !control_is_readable(control)))
            continue;
        if (!control)
            return job_refuse(job, &error);
        LOCAL_BUFFER(hint);
        if (control->kind == KIND_KEY)
            suggest_names(&hint, model, control->name);
        if (!control_is_readable(control))
            return job_fail(job, STATUS_WRONG_CALL, "%s cannot be read on %s%s", control->name,
                            model->id, buffer_text(&hint));
    }
    if (status != STATUS_DONE || (status = job_need_session(job)) != STATUS_DONE)
        return status;

    json_t *object = json_object();
    LOCAL_BUFFER(lines);
    bool has_any = false;
    bool has_stopped = false;
    usec began_at = clock_now();
    for (size_t i = 0; i < job->argument_count; i++) {
        const struct control *control = model_control(model, job->arguments[i]);
        if (!control || !control_is_readable(control)) {
            json_object_set_new(object, job->arguments[i], json_null());
            continue;
        }
        struct order order = order_read(control);
        struct order_result result = {.outcome = OUTCOME_NOT_SENT};
        order.fresh_since = began_at;
        if (!has_stopped)
            job_call(job, order, &result);
        bool is_told = (result.outcome == OUTCOME_NO_ANSWER || result.outcome == OUTCOME_REFUSED) &&
                       status != STATUS_DONE && shares_earlier_request(job, i);
        bool is_empty_cell = job->is_one_of_many && unit_lacks(job, &result);
        if (!has_stopped && !result.has_value && !is_told && !is_empty_cell) {
            status = status_worst(status, job_report_failure(job, &result));
            has_stopped = job_should_stop(job, &result);
        }
        has_any |= result.has_value;
        json_object_set_new(object, order.control->name,
                            json_of_value(result.has_value ? &result.value : NULL, order.control));
        json_add_unknown_of_result(object, &result);
        /* A failed read leaves its line empty, so that no value slips to another's place. */
        if (result.has_value)
            buffer_add_text(&lines, *result.value.text ? result.value.text : "none");
        buffer_add_byte(&lines, '\n');
    }
    if (has_any)
        result_add_text(job->result, "%s", buffer_text(&lines));
    result_set_document(job->result, object);
    return status;
}

const struct subcommand subcommand_get = {
    .name = "get",
    .usage = "NAME...",
    .summary = "read values, one a line",
    .details = "A value that cannot be read leaves its line empty, or is null with --json.",
    .takes = TAKES_READABLE,
    .fewest_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .only_reads = true,
    .run = run_get,
};
