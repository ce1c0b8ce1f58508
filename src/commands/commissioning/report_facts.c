#include "commands/commissioning/report_facts.h"

#include <ctype.h>

#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "commands/commissioning/arguments.h"
#include "output/link_advice.h"
#include "output/status_text.h"

#define NOT_REPORTED "the projector does not report it"

struct report_builder {
    const struct model *model;
    const struct setting_values *found;
    const struct state *state;
    json_t *facts;
};

static void append(const struct report_builder *builder, const char *list, json_t *item)
{
    json_array_append_new(json_object_get(builder->facts, list), item);
}

void report_facts_add_fault(json_t *facts, const char *text, const char *advice)
{
    json_array_append_new(
        json_object_get(facts, "faults"),
        json_pack("{s:o, s:o}", "text", json_of_text(text), "advice", json_of_text(advice)));
}

/* Line breaks stay, as a note may have several lines. */
static json_t *user_text(const char *text)
{
    LOCAL_BUFFER(safe);
    for (const char *at = text; at && *at; at += *at != '\0') {
        size_t length = strcspn(at, "\r\n");
        escape_unprintable(&safe, span_head(span_of(at), length));
        at += length;
        buffer_add_text(&safe, *at == '\n' ? "\n" : "");
    }
    return safe.size > 0 ? json_string(buffer_text(&safe)) : json_null();
}

static void add_heading(json_t *facts, const struct job *job)
{
    static const enum option_id fields[] = {OPTION_SITE, OPTION_ROOM, OPTION_TECHNICIAN};
    json_object_update_new(facts, json_pack("{s:o, s:o, s:b, s:s}", "model-label",
                                            json_of_text(job->connection->model->name), "file",
                                            json_of_text(job->arguments[0]), "simulated",
                                            job_is_demo(job), "date", SNAPSHOT_DATE()));
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        json_object_set_new(facts, option_infos[fields[i]].name,
                            user_text(arguments_option_text(job, fields[i])));
    struct texts given = arguments_option(job, OPTION_NOTE);
    json_t *notes = json_array();
    for (size_t i = 0; i < given.count; i++) {
        if (*given.items[i])
            json_array_append_new(notes, user_text(given.items[i]));
    }
    json_object_set_new(facts, "notes", notes);
}

static json_t *milliseconds(usec duration, size_t count)
{
    return count > 0 ? json_integer(usec_to_ms(duration / (usec)count)) : json_null();
}

static void add_link_fault(const struct report_builder *builder, const struct evidence *evidence)
{
    if (evidence->symptom == SYMPTOM_NONE)
        return;
    LOCAL_BUFFER(text);
    LOCAL_BUFFER(advice);
    diagnosis_add_problem(&text, diagnosis_of(builder->state, evidence));
    diagnosis_add_steps(&advice, diagnosis_of(builder->state, evidence), " ");
    text.data[0] = (uint8_t)toupper(text.data[0]);
    report_facts_add_fault(builder->facts, buffer_text(&text), buffer_text(&advice));
}

static void add_link(const struct report_builder *builder, const struct connection *connection)
{
    const struct tally *tally = &builder->state->tally;
    LOCAL_BUFFER(text);
    connection_describe(&text, connection, builder->state);
    json_object_set_new(
        builder->facts, "link",
        json_pack("{s:o, s:I, s:I, s:I, s:I, s:I, s:o, s:o}", "settings",
                  json_of_text(buffer_text(&text)), "requests",
                  (json_int_t)(tally->requests - tally->expected_timeouts), "answers",
                  (json_int_t)tally->answers, "refusals", (json_int_t)tally->refusals, "time-outs",
                  (json_int_t)(tally->timeouts - tally->expected_timeouts), "corrupt",
                  (json_int_t)tally->corrupt, "mean-round-trip-ms",
                  milliseconds(tally->total_round_trip, tally->answers), "worst-round-trip-ms",
                  milliseconds(tally->worst_round_trip, tally->answers > 0)));
    add_link_fault(builder, &builder->state->damage);
    add_link_fault(builder, &builder->state->late);
}

static json_t *unchecked_fact(const char *name, const char *label, const char *reason)
{
    return json_pack("{s:s, s:o, s:n, s:s, s:o}", "name", name, "label", json_of_text(label),
                     "value", "text", NOT_CHECKED, "reason", json_of_text(reason));
}

static void add_list_labels(struct buffer *out, const struct control *list,
                            const struct values *values)
{
    LOCAL_TEXT(words) = xstrdup(values_find(values, list)->text);
    for (char *rest = words; rest;) {
        const char *word = text_next_item(&rest, ' ');
        const struct choice *choice = control_choice(list->list_of, word);
        buffer_add_item(out, ", ", choice ? choice_label(choice, values) : word);
    }
}

static json_t *fact_of(const struct report_builder *builder, const struct control *control)
{
    const struct setting *setting = setting_values_at(builder->found, control);
    if (!setting->has_value && setting->value.mismatch) {
        json_t *fact = unchecked_fact(control->name, control->label, "the model does not list it");
        json_object_set_new(fact, "text", json_of_text(setting->value.text));
        return fact;
    }
    if (!setting->has_value)
        return unchecked_fact(control->name, control->label,
                              setting->is_listed ? setting->reason : NOT_REPORTED);
    struct values values = state_last_values(builder->state);
    const struct choice *choice = setting->value.choice;
    LOCAL_BUFFER(text);
    if (control->list_of && values_find(&values, control))
        add_list_labels(&text, control, &values);
    else
        buffer_add_text(&text, choice && choice->unit_label
                                   ? choice_label(choice, &values)
                                   : VALUE_DISPLAY(&setting->value, control));
    return json_pack("{s:s, s:o, s:o, s:o, s:n}", "name", control->name, "label",
                     json_of_text(control->label), "value", setting_json(setting, control), "text",
                     json_of_text(buffer_text(&text)), "reason");
}

/* Whether this unit simply does not have it. */
static bool is_absent(const struct report_builder *builder, const struct control *control)
{
    struct values values = state_values(builder->state);
    return !setting_values_get(builder->found, control) &&
           (condition_judge(&control->only_if, &values) == TRUTH_NO ||
            readout_is_optional_field(control));
}

/* A client expects these on a report, so it says when the unit does not give them. */
static void ensure_fact(const struct report_builder *builder, const char *list, const char *name,
                        const char *label)
{
    const json_t *facts = json_object_get(builder->facts, list);
    for (size_t i = 0; i < json_array_size(facts); i++) {
        const char *other = json_string_value(json_object_get(json_array_get(facts, i), "name"));
        if (span_starts(span_of(other), span_of(name), false))
            return;
    }
    append(builder, list, unchecked_fact(name, label, NOT_REPORTED));
}

static void note_bad_power(const struct report_builder *builder, const struct control *control)
{
    const struct value *value = setting_values_get(builder->found, control);
    enum power power = control == builder->model->power ? power_of(value) : POWER_UNKNOWN;
    if (!power_is_fault(power))
        return;
    struct error text;
    error_set(&text, "The projector is %s", reason_power_phrase(power));
    report_facts_add_fault(builder->facts, text.message, "");
}

static void add_readings(const struct report_builder *builder)
{
    const struct model *model = builder->model;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        bool is_state = control == model->power || control == model->input;
        bool is_code = control_list_has(&model->error_sources, control) &&
                       control->type != TYPE_CHOICE && !*control->unit;
        bool is_identity =
            control->type == TYPE_TEXT || control->list_of || control->poll == POLL_ONCE;
        if ((control->kind != KIND_READING && !is_state) || control->reads.count == 0 ||
            control->is_hidden || is_code || is_absent(builder, control))
            continue;
        append(builder, is_identity ? "identity" : "condition", fact_of(builder, control));
        note_bad_power(builder, control);
    }
    ensure_fact(builder, "identity", role_name(ROLE_SERIAL_NUMBER), "Serial number");
    ensure_fact(builder, "condition", role_name(ROLE_LAMP_HOURS), "Lamp hours");
    ensure_fact(builder, "condition", role_name(ROLE_TEMPERATURE), "Temperature");
}

static void add_error_check(const struct report_builder *builder, const char *name,
                            const char *label, enum truth truth)
{
    static const char *const words[] = {
        [TRUTH_NO] = "clear", [TRUTH_UNKNOWN] = NOT_CHECKED, [TRUTH_YES] = "set"};
    append(builder, "error-checks",
           json_pack("{s:s, s:o, s:s}", "name", name, "label", json_of_text(label), "result",
                     words[truth]));
}

static void add_error_checks(const struct report_builder *builder)
{
    for (size_t i = 0; i < builder->model->error_bit_count; i++) {
        const struct error_bit *bit = &builder->model->error_bits[i];
        add_error_check(builder, bit->name, bit->label, panel_error_bit(builder->state, bit));
    }
    struct unit_errors errors;
    panel_errors(&errors, builder->state);
    for (const struct unit_error *error = errors.items; error < errors.items + errors.count;
         error++) {
        struct error text;
        error_set(&text, "Projector error: %s", error->label);
        report_facts_add_fault(builder->facts, text.message, error->advice);
        if (!error->bit)
            add_error_check(builder, error->name, error->label, TRUTH_YES);
    }
}

static void add_expectation(json_t *fact, json_t *value, const char *text, const char *result)
{
    json_object_update_new(fact, json_pack("{s:o, s:o, s:s}", "expected", value, "expected-text",
                                           json_of_text(text), "result", result));
}

static void add_setting(const struct report_builder *builder, const struct control *control,
                        const struct value *expected, struct buffer *differing)
{
    const struct setting *setting = setting_values_at(builder->found, control);
    json_t *fact = fact_of(builder, control);
    json_object_set_new(fact, "group", json_of_text(control->group));
    append(builder, "settings", fact);
    if (!expected)
        return;
    bool differs = setting_reading(setting) && !setting_is(setting, expected);
    const char *verdict = differs ? "differs" : "matches";
    add_expectation(fact, json_of_value(expected, control), VALUE_DISPLAY(expected, control),
                    setting_reading(setting) ? verdict : NOT_CHECKED);
    if (differs)
        buffer_add_item(differing, ", ", control->label);
}

static bool is_setting(const struct report_builder *builder, const struct control *control)
{
    if (control->is_hidden || control->kind == KIND_READING || control == builder->model->power)
        return false;
    if (control->reads.count == 0)
        return control->kind == KIND_CHOICE || control->kind == KIND_RANGE;
    return control->is_saved || !is_absent(builder, control);
}

static void add_settings(const struct report_builder *builder, const struct snapshot *expected)
{
    LOCAL_BUFFER(differing);
    for (size_t i = 0; i < builder->model->control_count; i++) {
        const struct control *control = &builder->model->controls[i];
        if (is_setting(builder, control))
            add_setting(builder, control,
                        expected ? setting_values_get(snapshot_settings(expected), control) : NULL,
                        &differing);
    }
    for (size_t i = 0; expected && i < expected->omission_count; i++) {
        const struct omission *omission = &expected->omissions[i];
        json_t *fact = unchecked_fact(omission->name, omission->name, omission->reason);
        json_object_set_new(fact, "group", json_string("Expected, but not on this model"));
        add_expectation(fact, json_of_text(omission->value), omission->value, NOT_CHECKED);
        append(builder, "settings", fact);
    }
    if (differing.size > 0)
        report_facts_add_fault(builder->facts, "Settings differ from those expected",
                               buffer_text(&differing));
}

json_t *report_facts_gather(struct readout *readout, const struct snapshot *expected)
{
    const struct state *state = job_state(readout->job);
    struct report_builder builder = {state->model, &readout->found, state, json_of_status(state)};
    add_heading(builder.facts, readout->job);
    json_object_update_new(builder.facts,
                           json_pack("{s:[], s:[], s:[], s:[], s:n, s:o, s:[], s:b, s:n}", "faults",
                                     "identity", "condition", "error-checks", "input-checks",
                                     "expect", json_of_text(expected ? expected->path : NULL),
                                     "settings", "expect-from-demo",
                                     expected && expected->is_simulated, "problem"));
    setting_values_add_unknown(builder.facts, &readout->found);
    add_error_checks(&builder);
    add_readings(&builder);
    add_link(&builder, readout->job->connection);
    add_settings(&builder, expected);
    return builder.facts;
}
