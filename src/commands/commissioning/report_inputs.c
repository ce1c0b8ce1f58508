/* --check-inputs: the one part of a report that writes to the projector. */
#include "commands/commissioning/report_facts.h"

#include <poll.h>

#include "output/outcome_text.h"
#include "output/status_text.h"

/* How long a projector that answers again may still need to lock on to a signal. */
#define SIGNAL_TIMEOUT (5 * SECOND)
/* Before each read of the signal, so that the unit does not still report the previous input's. */
#define SIGNAL_PAUSE (500 * MILLISECOND)

static const enum role signal_properties[] = {ROLE_RESOLUTION, ROLE_VERTICAL_FREQUENCY,
                                              ROLE_HORIZONTAL_FREQUENCY};

static const struct control *readable(const struct model *model, enum role role)
{
    const struct control *control = model_role(model, role);
    return control && control_is_readable(control) ? control : NULL;
}

static const struct setting *await_signal(struct readout *readout, const struct control *signal)
{
    struct pollfd cancel = {readout->job->user->cancel_fd, POLLIN, 0};
    for (usec deadline = NEVER;; deadline = usec_min(deadline, clock_now() + SIGNAL_TIMEOUT)) {
        poll(&cancel, 1, (int)usec_to_ms(SIGNAL_PAUSE));
        readout_forget(readout);
        const struct setting *setting = readout_read(readout, signal);
        if (value_is(setting_values_get(&readout->found, signal), "present") ||
            setting->was_silent || readout->status != STATUS_DONE || clock_now() >= deadline)
            return setting;
    }
}

static void set_signal(json_t *check, const char *signal, const char *reason)
{
    json_object_set_new(check, "signal", json_of_text(signal));
    json_object_set_new(check, "reason", json_of_text(reason));
}

static void measure(json_t *check, struct readout *readout, const struct value *selected)
{
    const struct model *model = readout->found.model;
    const struct control *signal = readable(model, ROLE_SIGNAL);
    if (!signal || !state_has_control(job_state(readout->job), signal)) {
        set_signal(check, NOT_CHECKED, "selected, but this projector does not report a signal");
        return;
    }
    struct setting found = *await_signal(readout, signal);
    bool is_present = found.has_value && value_is(&found.value, "present");
    json_auto_t *measured = json_object();
    for (size_t i = 0; is_present && i < COUNT_OF(signal_properties); i++) {
        const struct control *control = readable(model, signal_properties[i]);
        if (control)
            json_object_set_new(measured, role_name(signal_properties[i]),
                                setting_json(readout_read(readout, control), control));
    }
    /* A projector that searches for a signal leaves an input by itself, so this is read last. */
    readout_forget(readout);
    const struct setting *input = readout_read(readout, model->input);
    if (setting_is(input, selected)) {
        set_signal(check, found.has_value ? found.value.text : NOT_CHECKED, found.reason);
        json_object_update(check, measured);
    } else {
        set_signal(check, NOT_CHECKED,
                   input->has_value ? "the projector did not stay on this input"
                                    : "the input could not be read afterwards");
    }
}

static void add_failure(json_t *facts, const char *what, const struct order_result *result)
{
    LOCAL_BUFFER(why);
    outcome_describe(&why, result);
    report_facts_add_fault(facts, what, buffer_text(&why));
}

static void check_input(json_t *facts, json_t *check, struct readout *readout)
{
    const struct control *input = readout->found.model->input;
    const char *label = json_string_value(json_object_get(check, "label"));
    struct value value = {0};
    struct order_result result;
    struct error text;
    value_from_choice(&value,
                      control_choice(input, json_string_value(json_object_get(check, "name"))));
    job_call(readout->job, order_write(input, &value), &result);
    if (!readout_can_go_on(readout, &result))
        return;
    if (result.outcome == OUTCOME_CONFIRMED || job_reads_as(readout->job, input, &value)) {
        measure(check, readout, &value);
        return;
    }
    set_signal(check, NOT_CHECKED, "it could not be selected");
    error_set(&text, "%s could not be selected", label);
    add_failure(facts, text.message, &result);
}

/* Ignores a cancel: the projector must not be left on an input that the check selected. */
static bool restore_input(json_t *facts, struct job *job, const struct value *original)
{
    const struct job_user *user = job->user;
    const struct control *input = job->connection->model->input;
    struct job_user uncancellable = *user;
    struct order_result result;
    uncancellable.cancel_fd = -1;
    job->user = &uncancellable;
    job_progress(job, "Putting the input back", 0, 0);
    job_call(job, order_write(input, original), &result);
    bool is_back = result.outcome == OUTCOME_CONFIRMED ||
                   (!job_should_stop(job, &result) && job_reads_as(job, input, original));
    job->user = user;
    if (is_back)
        return true;
    struct error text;
    error_set(&text, "The input could not be put back to %s", original->choice->label);
    add_failure(facts, text.message, &result);
    job_warn(job, "the input could not be put back (%s); try: set input=%s",
             outcome_name(result.outcome), original->text);
    return false;
}

/* NULL if they can. */
static const char *why_inputs_cannot_be_checked(struct readout *readout)
{
    const struct model *model = readout->found.model;
    const struct value *input = setting_values_get(&readout->found, model->input);
    struct values values = state_values(job_state(readout->job));
    if (condition_judge(&model->input->needs, &values) == TRUTH_NO) {
        struct buffer reason = {0};
        reason_add_condition(&reason, &model->input->needs, &values);
        return arena_adopt(&readout->job->arena, buffer_release(&reason));
    }
    return input && input->choice && input->choice->is_settable
               ? NULL
               : "the present input could not be selected again afterwards";
}

static json_t *list_inputs(struct readout *readout, const char *reason)
{
    const struct control *input = readout->found.model->input;
    struct values values = state_last_values(job_state(readout->job));
    json_t *checks = json_array();
    for (size_t i = 0; input && i < input->choice_count; i++) {
        const struct choice *choice = &input->choices[i];
        if (!choice->is_settable || choice_is_offered(input, choice, &values) != TRUTH_YES)
            continue;
        json_t *check = json_pack("{s:s, s:o}", "name", choice->word, "label",
                                  json_of_text(choice_label(choice, &values)));
        set_signal(check, NOT_CHECKED, reason);
        for (size_t j = 0; j < COUNT_OF(signal_properties); j++)
            json_object_set_new(check, role_name(signal_properties[j]), json_null());
        json_array_append_new(checks, check);
    }
    return checks;
}

bool report_facts_check_inputs(json_t *facts, struct readout *readout)
{
    const struct control *input = readout->found.model->input;
    const char *reason = input ? why_inputs_cannot_be_checked(readout) : NULL;
    json_t *checks = list_inputs(readout, reason);
    size_t count = json_array_size(checks);
    json_object_set_new(facts, "input-checks", checks);
    if (!input || reason || count == 0)
        return true;
    struct value original = *setting_values_get(&readout->found, input);
    for (size_t i = 0; i < count && readout->status == STATUS_DONE; i++) {
        job_progress(readout->job, "Checking inputs", i, count);
        check_input(facts, json_array_get(checks, i), readout);
    }
    return restore_input(facts, readout->job, &original);
}
