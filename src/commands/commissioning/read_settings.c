#include "commands/commissioning/read_settings.h"

bool survey_begin(struct survey *survey, struct job *job)
{
    *survey = (struct survey){.job = job, .status = job_need_session(job)};
    if (survey->status != STATUS_DONE)
        return false;
    survey->found = setting_values_new(job->connection->model, &survey->arena);
    survey->since = clock_now();
    return true;
}

enum status survey_end(struct survey *survey)
{
    arena_free(&survey->arena);
    return survey->status;
}

bool survey_stop(struct survey *survey, enum status status, const char *format, ...)
{
    if (survey->status != STATUS_DONE)
        return false;
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    error_set(&survey->problem, "%s", buffer_text(&text));
    buffer_free(&text);
    survey->status = job_fail(survey->job, status, "%s", survey->problem.message);
    return false;
}

bool survey_can_go_on(struct survey *survey, const struct order_result *result)
{
    if (job_is_cancelled(survey->job))
        return survey_stop(survey, status_of(OUTCOME_NOT_SENT), "cancelled");
    if (survey->status == STATUS_DONE && job_should_stop(survey->job, result)) {
        survey->status = job_report_failure(survey->job, result);
        error_set(&survey->problem, "%s: %s", outcome_name(result->outcome), result->reason);
    }
    return survey->status == STATUS_DONE;
}

/* A projector is deaf for a while after an input change, which is no reason to give up. */
static void ask_patiently(struct survey *survey, const struct control *control, usec since,
                          struct order_result *result)
{
    struct order order = order_read(control);
    order.fresh_since = since;
    order.is_routine = true;
    order.read_next = survey->next;
    do
        job_call(survey->job, order, result);
    while (result->outcome == OUTCOME_NO_ANSWER &&
           job_state(survey->job)->health == HEALTH_WAITING);
}

/* One question that goes unanswered can look like a dead line. The probe tells them apart. */
static void check_link(struct survey *survey, const struct order_result *result)
{
    const struct command *probe = survey->found.model->probe;
    bool is_probe = !probe || probe->control == result->control;
    struct order_result probed;
    if (!is_probe && result->outcome == OUTCOME_NO_ANSWER && job_should_stop(survey->job, result))
        ask_patiently(survey, probe->control, 0, &probed);
    survey_can_go_on(survey, result);
}

static struct setting ask(struct survey *survey, const struct control *control)
{
    struct values values = state_values(job_state(survey->job));
    struct buffer reason = {0};
    struct order_result result = {.outcome = OUTCOME_NO_VALUE};
    if (condition_judge(&control->read_needs, &values) == TRUTH_NO) {
        condition_explain(&reason, &control->read_needs, &values);
    } else {
        ask_patiently(survey, control, survey->since, &result);
        if (result.has_value)
            return setting_of(&result.value);
        check_link(survey, &result);
        if (result.outcome != OUTCOME_NO_VALUE || !*result.reason)
            buffer_add_text(&reason, outcome_name(result.outcome));
        if (*result.reason && !job_should_stop(survey->job, &result) &&
            (result.outcome != OUTCOME_NO_ANSWER ||
             state_reading(job_state(survey->job), control)->status == READING_CORRUPT))
            buffer_add_item(&reason, ": ", result.reason);
    }
    struct setting setting = setting_unread(buffer_text(&reason));
    setting.was_silent = status_of(result.outcome) == STATUS_NO_LINK;
    values = state_values(job_state(survey->job));
    setting.is_lost = condition_judge(&control->read_needs, &values) != TRUTH_NO &&
                      condition_judge(&control->only_if, &values) != TRUTH_NO;
    buffer_free(&reason);
    return setting;
}

const struct setting *survey_read(struct survey *survey, const struct control *control)
{
    struct setting *setting = setting_values_at(&survey->found, control);
    if (!setting->is_listed && survey->status == STATUS_DONE)
        *setting = ask(survey, control);
    return setting;
}

void survey_refresh(struct survey *survey)
{
    survey->since = clock_now();
    for (size_t i = 0; i < survey->found.model->control_count; i++)
        survey->found.items[i] = (struct setting){0};
}

bool survey_need_power(struct survey *survey, const char *deed)
{
    const struct control *control = survey->found.model->power;
    if (!control || !control_is_readable(control))
        return true;
    const struct setting *setting = survey_read(survey, control);
    enum power power = power_of(setting_values_get(&survey->found, control));
    if (!setting->has_value)
        return survey_stop(survey, setting->was_silent ? STATUS_NO_LINK : STATUS_REJECTED,
                           "cannot tell whether the projector is on: %s", setting->reason);
    if (power != POWER_ON)
        return survey_stop(survey, STATUS_REJECTED, "the projector is %s; it must be on to %s%s",
                           power_phrase(power), deed,
                           power == POWER_STANDBY ? " (set power=on)" : "");
    return survey->status == STATUS_DONE;
}

/* `is_asked_anew` costs an exchange; otherwise it goes by what the engine has seen anyway. */
static bool is_steady(struct survey *survey, const struct control *control, bool is_asked_anew)
{
    const struct value *before = setting_values_get(&survey->found, control);
    if (!control || !before || survey->status != STATUS_DONE)
        return survey->status == STATUS_DONE;
    if (is_asked_anew) {
        struct order_result result;
        ask_patiently(survey, control, 0, &result);
        if (!survey_can_go_on(survey, &result))
            return false;
        if (!result.has_value)
            return survey_stop(survey, status_of(result.outcome), "%s can no longer be read: %s",
                               control->name, outcome_name(result.outcome));
    }
    const struct value *now = state_value(job_state(survey->job), control);
    return !now || value_equal(before, now) ||
           survey_stop(survey, STATUS_REJECTED,
                       "the %s changed from %s to %s while the settings were read; try again",
                       control->name, before->text, now->text);
}

static const struct control *next_wanted(const struct setting_values *wanted, size_t after)
{
    for (size_t i = after + 1; i < wanted->model->control_count; i++) {
        if (wanted->items[i].is_listed)
            return &wanted->model->controls[i];
    }
    return NULL;
}

bool survey_read_all(struct survey *survey, const struct setting_values *wanted,
                     const char *activity)
{
    const struct model *model = wanted->model;
    size_t total = 0;
    size_t done = 0;
    bool has_gap = false;
    for (size_t i = 0; i < model->control_count; i++)
        total += wanted->items[i].is_listed && !model->controls[i].is_hidden;
    if (model->input && control_is_readable(model->input))
        survey_read(survey, model->input);
    for (size_t i = 0; i < model->control_count; i++) {
        if (!wanted->items[i].is_listed)
            continue;
        if (!is_steady(survey, model->power, false) || !is_steady(survey, model->input, false))
            break;
        if (!model->controls[i].is_hidden)
            job_progress(survey->job, activity, done++, total);
        survey->next = next_wanted(wanted, i);
        has_gap |= !survey_read(survey, &model->controls[i])->has_value;
        survey->next = NULL;
    }
    /* Settings belong to one input. Had the power gone, some would have been refused. */
    bool is_whole =
        is_steady(survey, model->power, has_gap) && is_steady(survey, model->input, true);
    job_progress(survey->job, NULL, 0, 0);
    return is_whole;
}

/* Such as a second lamp's hours, which most units leave out of the reply. */
static bool is_part_of_another_reading(const struct control *control)
{
    return control->kind == KIND_READING && control->reads.items[0].command->control != control;
}

enum status survey_judge_losses(const struct survey *survey, bool (*counts)(const struct control *),
                                struct error *cause)
{
    const struct model *model = survey->found.model;
    const struct control *example = NULL;
    size_t lost = 0;
    size_t silent = 0;
    size_t read = 0;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        const struct setting *setting = &survey->found.items[i];
        if (control->reads.count == 0 || is_part_of_another_reading(control) || !counts(control))
            continue;
        read += setting->has_value;
        lost += setting->is_lost;
        silent += setting->is_lost && setting->was_silent;
        example = !example && setting->is_lost ? control : example;
    }
    if (!example || lost <= read)
        return STATUS_DONE;
    error_set(cause, "%zu of %zu values could not be read, such as %s (%s)", lost, lost + read,
              example->name, setting_values_at(&survey->found, example)->reason);
    return 2 * silent > lost ? STATUS_NO_LINK : STATUS_REJECTED;
}
