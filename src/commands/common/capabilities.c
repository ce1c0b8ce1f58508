#include "commands/common/capabilities.h"

#include "base/text.h"
#include "model/pattern.h"
#include "output/reason_text.h"
#include "protocol/unsupported.h"

enum {
    NAMES_POLL_MS = 500
};

struct values capabilities_known(const struct state *state)
{
    static const struct fields none;
    return state ? state_last_values(state) : (struct values){fields_value, &none};
}

bool capabilities_is_listed(const struct state *state, const struct control *control,
                            const struct choice *choice)
{
    struct values values = state_last_values(state);
    return choice->is_settable && !unsupported_has(state, control, choice) &&
           choice_is_offered(control, choice, &values) == TRUTH_YES;
}

static struct values known(struct job *job)
{
    return capabilities_known(job->connection->session ? job_state(job) : NULL);
}

/* False when there is no point in asking more; `result` then says why. */
static bool read_anew(struct job *job, const struct control *control, struct order_result *result)
{
    job_call(job, order_read(control), result);
    return !job_should_stop(job, result);
}

static bool read_if_unknown(struct job *job, const struct control *control,
                            struct order_result *result)
{
    return state_value(job_state(job), control) || read_anew(job, control, result);
}

static bool read_choice_names(struct job *job, const struct control *control,
                              struct order_result *result)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        struct values values = known(job);
        if (choice->unit_label &&
            condition_judge(&choice->unit_label->only_if, &values) == TRUTH_YES &&
            !read_if_unknown(job, choice->unit_label, result))
            return false;
    }
    return true;
}

static bool read_conditions(struct job *job, const struct control *control,
                            struct order_result *result)
{
    for (size_t i = 0; i < control->only_if.count; i++) {
        const struct control *condition = control->only_if.clauses[i].control;
        if (state_reading(job_state(job), condition)->status == READING_UNREAD &&
            !read_if_unknown(job, condition, result))
            return false;
    }
    return true;
}

static bool read_availability(struct job *job, const struct control *control,
                              struct order_result *result)
{
    if (!read_conditions(job, control, result) ||
        (range_source(control) && !read_if_unknown(job, range_source(control), result)))
        return false;
    return !control->offered_by || (read_if_unknown(job, control->offered_by, result) &&
                                    read_choice_names(job, control, result));
}

enum status capabilities_read(struct job *job)
{
    const struct model *model = job->connection->model;
    for (size_t i = 0; job->connection->target->has_address && i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (control->is_hidden ||
            (control->only_if.count == 0 && !control->offered_by && !range_source(control)))
            continue;
        struct order_result result;
        enum status status = job_need_session(job);
        if (status != STATUS_DONE)
            return status;
        if (!read_availability(job, control, &result))
            return status_worst(job_report_failure(job, &result), STATUS_NO_LINK);
    }
    return STATUS_DONE;
}

bool capabilities_has_control(struct job *job, const struct control *control)
{
    struct values values = known(job);
    return condition_judge(&control->only_if, &values) != TRUTH_NO;
}

enum status capabilities_require(struct job *job, const struct control *control)
{
    struct order_result result;
    if (control->only_if.count == 0)
        return STATUS_DONE;
    enum status status = job_need_session(job);
    if (status != STATUS_DONE)
        return status;
    if (!read_conditions(job, control, &result))
        return status_worst(job_report_failure(job, &result), STATUS_NO_LINK);
    if (capabilities_has_control(job, control))
        return STATUS_DONE;
    struct values values = known(job);
    LOCAL_BUFFER(why);
    reason_add_condition(&why, &control->only_if, &values);
    return job_fail(job, STATUS_WRONG_CALL, "this unit lacks %s: %s", control->name,
                    buffer_text(&why));
}

bool capabilities_has_choice(struct job *job, const struct control *control,
                             const struct choice *choice)
{
    struct values values = known(job);
    return choice->is_settable && choice_is_offered(control, choice, &values) != TRUTH_NO;
}

static bool has_list(struct job *job, const struct control *control)
{
    struct values values = known(job);
    return control->offered_by && values_find(&values, control->offered_by);
}

struct range capabilities_range(struct job *job, const struct control *control)
{
    struct values values = known(job);
    return range_of(control, &values);
}

void capabilities_describe(struct buffer *out, struct job *job, const struct control *control)
{
    if (!has_list(job, control)) {
        range_describe(out, control, capabilities_range(job, control));
        return;
    }
    const char *separator = "";
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        if (!capabilities_has_choice(job, control, choice))
            continue;
        struct values values = known(job);
        const char *label = choice_label(choice, &values);
        buffer_printf(out, "%s%s", separator, choice->word);
        if (!text_alike(label, choice->word))
            buffer_printf(out, " (%s)", label);
        separator = ", ";
    }
}

/* NULL too when two have that name. */
static const struct choice *find_by_name(struct job *job, const struct control *control,
                                         const char *name)
{
    const struct choice *found = NULL;
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        struct values values = known(job);
        if (!text_alike(choice_label(choice, &values), name) ||
            !capabilities_has_choice(job, control, choice))
            continue;
        if (found)
            return NULL;
        found = choice;
    }
    return found;
}

/* The unit said "not now" to a read of this control, or of one that tells whether it has it. */
static bool is_withheld(struct job *job, const struct control *control)
{
    for (size_t i = 0; i < control->only_if.count; i++) {
        if (state_refuses_for_now(job_state(job), control->only_if.clauses[i].control))
            return true;
    }
    return state_refuses_for_now(job_state(job), control);
}

static bool withholds_names(struct job *job, const struct control *control)
{
    for (size_t i = 0; has_list(job, control) && i < control->choice_count; i++) {
        const struct control *name = control->choices[i].unit_label;
        if (name && capabilities_has_control(job, name) && is_withheld(job, name))
            return true;
    }
    return is_withheld(job, control->offered_by);
}

/* Reads the unit's names for its choices until `text` is among them. Many units tell them only
 * some time after power on, so a warm-up is waited out. */
static bool await_names(struct job *job, const struct control *control, const char *text,
                        struct order_result *result)
{
    const struct model *model = job->connection->model;
    usec give_up_at = clock_now() + model->timing.longest_warm_up;
    while (!has_list(job, control) || read_choice_names(job, control, result)) {
        if (find_by_name(job, control, text) || !withholds_names(job, control) || !model->power ||
            !control_is_readable(model->power))
            return true;
        if (!read_anew(job, model->power, result))
            return false;
        const struct state *state = job_state(job);
        if (clock_now() >=
            (state_is_warming(state) ? give_up_at : state->switched_on_at + model->timing.warm_up))
            return true;
        poll(NULL, 0, NAMES_POLL_MS);
        if (!read_anew(job, control->offered_by, result))
            return false;
    }
    return false;
}

/* A unit that does not tell its range now gets the number, and may refuse it. */
static enum status check_own_range(const struct value *value, struct job *job,
                                   const struct control *control)
{
    struct order order = order_read(range_source(control));
    struct order_result result;
    enum status status = job_need_session(job);
    if (status != STATUS_DONE)
        return status;
    order.is_tried_once = true;
    job_call(job, order, &result);
    struct range range = capabilities_range(job, control);
    if (!result.has_value || !range.is_told || range_holds(range, value->number))
        return STATUS_DONE;
    return job_fail(job, STATUS_WRONG_CALL, "%s cannot be '%s'; this unit takes %ld to %ld",
                    control->name, value->text, range.min, range.max);
}

enum status capabilities_parse(struct value *value, struct job *job, const struct control *control,
                               const char *text, bool *needs_power_on)
{
    struct error error;
    struct order_result result;
    bool is_word = value_parse(value, control, text, &error);
    if (is_word && range_source(control) && job->connection->target->has_address && !needs_power_on)
        return check_own_range(value, job, control);
    if (!control->offered_by || !job->connection->target->has_address)
        return is_word ? STATUS_DONE : job_refuse(job, &error);
    enum status status = job_need_session(job);
    if (status != STATUS_DONE)
        return status;
    /* A list that was read in standby may be shorter than the one that the unit gives now. */
    bool is_link_up = withholds_names(job, control)
                          ? read_anew(job, control->offered_by, &result)
                          : read_if_unknown(job, control->offered_by, &result);
    /* Without a list from the unit, the value is sent, and the unit may refuse it. */
    if (is_word && (!has_list(job, control) || !value->choice ||
                    capabilities_has_choice(job, control, value->choice)))
        return STATUS_DONE;
    /* The text may be the unit's own name for a choice. If the names cannot be read, the failure
     * is the link's and not the user's. */
    if (!is_link_up || !await_names(job, control, text, &result))
        return status_worst(job_report_failure(job, &result), STATUS_NO_LINK);
    const struct choice *named = find_by_name(job, control, text);
    if (named) {
        value_from_choice(value, named);
        return STATUS_DONE;
    }
    enum power power = state_power(job_state(job));
    if (withholds_names(job, control) && power != POWER_UNKNOWN && !power_is_up(power)) {
        if (!needs_power_on)
            return job_fail(job, STATUS_WRONG_CALL,
                            "cannot look up the %s '%.60s': the unit does not tell its names while "
                            "it is off; put %s=on before it",
                            control->name, text, job->connection->model->power->name);
        *needs_power_on = true;
        return STATUS_DONE;
    }
    if (!has_list(job, control))
        return job_refuse(job, &error);
    LOCAL_BUFFER(allowed);
    capabilities_describe(&allowed, job, control);
    return job_fail(job, STATUS_WRONG_CALL, "%s cannot be '%.60s'; this unit takes %s",
                    control->name, text, allowed.size ? buffer_text(&allowed) : "none");
}
