#include "commands/commissioning/readout.h"

#include "output/outcome_text.h"
#include "output/status_text.h"
#include "protocol/unsupported.h"

bool readout_begin(struct readout *readout, struct job *job)
{
    *readout = (struct readout){.job = job, .status = job_need_session(job)};
    if (readout->status != STATUS_DONE)
        return false;
    readout->found = setting_values_new(job->connection->model, &job->arena);
    readout->since = clock_now();
    return true;
}

bool readout_stop(struct readout *readout, enum status status, const char *format, ...)
{
    if (readout->status != STATUS_DONE)
        return false;
    va_list arguments;
    va_start(arguments, format);
    error_vset(&readout->problem, format, arguments);
    va_end(arguments);
    readout->status = job_fail_error(readout->job, status, &readout->problem);
    return false;
}

bool readout_can_go_on(struct readout *readout, const struct order_result *result)
{
    if (job_is_cancelled(readout->job))
        return readout_stop(readout, status_of(OUTCOME_NOT_SENT), "cancelled");
    if (readout->status == STATUS_DONE && job_should_stop(readout->job, result)) {
        readout->status = job_report_failure(readout->job, result);
        error_set(&readout->problem, "%s: %s", outcome_name(result->outcome), result->reason);
    }
    return readout->status == STATUS_DONE;
}

/* Repeats the read while silence is expected, as it is for a while after an input change. */
static void read_with_retries(struct readout *readout, const struct control *control, usec since,
                              struct order_result *result)
{
    struct order order = order_read(control);
    order.fresh_since = since;
    order.is_routine = true;
    order.read_next = readout->next;
    do
        job_call(readout->job, order, result);
    while (result->outcome == OUTCOME_NO_ANSWER &&
           job_state(readout->job)->health == HEALTH_WAITING);
}

bool readout_ask(struct readout *readout, const struct control *control,
                 struct order_result *result)
{
    read_with_retries(readout, control, readout->since, result);
    if (result->has_value)
        return true;
    /* A unit that ignores this one read looks like a dead line. If it answers the model's probe,
     * which every unit knows, the link counts as good again. */
    const struct command *probe = readout->found.model->probe;
    if (probe && probe->control != result->control && result->outcome == OUTCOME_NO_ANSWER &&
        job_should_stop(readout->job, result))
        read_with_retries(readout, probe->control, 0, &(struct order_result){0});
    return readout_can_go_on(readout, result);
}

static struct setting read_setting(struct readout *readout, const struct control *control)
{
    struct values values = state_values(job_state(readout->job));
    LOCAL_BUFFER(reason);
    struct order_result result = {.outcome = OUTCOME_NO_VALUE};
    if (condition_judge(&control->read_needs, &values) == TRUTH_NO) {
        reason_add_condition(&reason, &control->read_needs, &values);
    } else {
        readout_ask(readout, control, &result);
        if (result.has_value)
            return setting_of(&result.value);
        if (result.outcome != OUTCOME_NO_VALUE || !*result.reason)
            buffer_add_text(&reason, outcome_name(result.outcome));
        if (*result.reason && !job_should_stop(readout->job, &result) &&
            (result.outcome != OUTCOME_NO_ANSWER ||
             state_reading(job_state(readout->job), control)->status == READING_CORRUPT))
            buffer_add_item(&reason, ": ", result.reason);
    }
    struct setting setting = setting_unread(buffer_text(&reason));
    if (result.cause.kind == BECAUSE_UNLISTED && result.cause.control == control)
        setting.value = result.value;
    setting.was_silent = status_of(result.outcome) == STATUS_NO_LINK;
    values = state_values(job_state(readout->job));
    setting.read_has_failed = (!setting.value.mismatch || readout->fails_on_unlisted) &&
                              condition_judge(&control->read_needs, &values) != TRUTH_NO &&
                              condition_judge(&control->only_if, &values) != TRUTH_NO &&
                              !unsupported_has(job_state(readout->job), control, NULL);
    return setting;
}

const struct setting *readout_read(struct readout *readout, const struct control *control)
{
    struct setting *setting = setting_values_at(&readout->found, control);
    if (!setting->is_listed && readout->status == STATUS_DONE)
        *setting = read_setting(readout, control);
    return setting;
}

void readout_forget(struct readout *readout)
{
    readout->since = clock_now();
    for (size_t i = 0; i < readout->found.model->control_count; i++)
        readout->found.items[i] = (struct setting){0};
}

enum power readout_power(struct readout *readout)
{
    const struct control *control = readout->found.model->power;
    if (control && control_is_readable(control))
        readout_read(readout, control);
    return power_of(setting_values_get(&readout->found, control));
}

bool readout_need_power(struct readout *readout, const char *purpose)
{
    const struct control *control = readout->found.model->power;
    if (!control || !control_is_readable(control))
        return true;
    enum power power = readout_power(readout);
    const struct setting *setting = setting_values_at(&readout->found, control);
    if (!setting_reading(setting))
        return readout_stop(readout, setting->was_silent ? STATUS_NO_LINK : STATUS_REJECTED,
                            "cannot tell whether the projector is on: %s", setting->reason);
    if (!setting->has_value)
        job_warn(readout->job, "the power reads %s, which the model does not list; going on",
                 setting->value.text);
    else if (power != POWER_ON)
        return readout_stop(readout, STATUS_REJECTED, "the projector is %s; it must be on to %s%s",
                            reason_power_phrase(power), purpose,
                            power == POWER_STANDBY ? " (set power=on)" : "");
    return readout->status == STATUS_DONE;
}

/* `is_asked_anew` costs an exchange; otherwise it goes by what the engine has seen anyway. */
static bool is_unchanged(struct readout *readout, const struct control *control, bool is_asked_anew)
{
    const struct value *before =
        control ? setting_reading(setting_values_at(&readout->found, control)) : NULL;
    if (!before || readout->status != STATUS_DONE)
        return readout->status == STATUS_DONE;
    if (is_asked_anew) {
        struct order_result result;
        read_with_retries(readout, control, 0, &result);
        if (!readout_can_go_on(readout, &result))
            return false;
        if (!result.has_value && result.cause.kind != BECAUSE_UNLISTED)
            return readout_stop(readout, status_of(result.outcome), "%s can no longer be read: %s",
                                control->name, outcome_name(result.outcome));
    }
    const struct value *now = state_answer(job_state(readout->job), control);
    return !now || value_equal(before, now) ||
           readout_stop(readout, STATUS_REJECTED,
                        "the %s changed from %s to %s while the settings were read; try again",
                        control->name, before->text, now->text);
}

void readout_want(struct readout *readout, const struct control *control)
{
    *ARENA_PUSH(&readout->job->arena, readout->wanted, readout->wanted_count) = control;
}

bool readout_read_wanted(struct readout *readout, const char *activity)
{
    const struct model *model = readout->found.model;
    size_t total = 0;
    size_t done = 0;
    bool has_gap = false;
    for (size_t i = 0; i < readout->wanted_count; i++)
        total += !readout->wanted[i]->is_hidden;
    if (model->input && control_is_readable(model->input))
        readout_read(readout, model->input);
    for (size_t i = 0; i < readout->wanted_count; i++) {
        if (!is_unchanged(readout, model->power, false) ||
            !is_unchanged(readout, model->input, false))
            break;
        if (!readout->wanted[i]->is_hidden)
            job_progress(readout->job, activity, done++, total);
        readout->next = i + 1 < readout->wanted_count ? readout->wanted[i + 1] : NULL;
        has_gap |= !readout_read(readout, readout->wanted[i])->has_value;
        readout->next = NULL;
    }
    /* The values hold for one input only, so it is read again. The power is read again only after a
     * failed read: a unit that had switched off would have refused some. */
    bool is_whole =
        is_unchanged(readout, model->power, has_gap) && is_unchanged(readout, model->input, true);
    job_progress(readout->job, NULL, 0, 0);
    return is_whole;
}

bool readout_is_optional_field(const struct control *control)
{
    return control->kind == KIND_READING && control->reads.items[0].command->control != control;
}

enum status readout_check_failures(const struct readout *readout,
                                   bool (*counts)(const struct control *), struct error *cause)
{
    const struct model *model = readout->found.model;
    const struct control *example = NULL;
    size_t failed = 0;
    size_t silent = 0;
    size_t read = 0;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        const struct setting *setting = &readout->found.items[i];
        if (control->reads.count == 0 || readout_is_optional_field(control) || !counts(control))
            continue;
        read += setting->has_value;
        failed += setting->read_has_failed;
        silent += setting->read_has_failed && setting->was_silent;
        example = !example && setting->read_has_failed ? control : example;
    }
    if (!example || failed <= read)
        return STATUS_DONE;
    error_set(cause, "%zu of %zu values could not be read, such as %s (%s)", failed, failed + read,
              example->name, setting_values_at(&readout->found, example)->reason);
    return 2 * silent > failed ? STATUS_NO_LINK : STATUS_REJECTED;
}
