#include "model/unit_errors.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/condition.h"
#include "model/json_code.h"
#include "model/power.h"

static void add_unlisted(struct unit_errors *errors, struct span code)
{
    if (errors->count == MAX_ERRORS)
        return;
    struct unit_error *error = &errors->items[errors->count++];
    *error = (struct unit_error){.advice = "Look this code up in the projector's manual."};
    text_format(error->name, sizeof error->name, "unknown-%.*s", (int)code.size,
                (const char *)code.data);
    /* Names are separated by spaces. */
    for (char *at = error->name; *at; at++) {
        if (*at == ' ' || !byte_is_printable((uint8_t)*at))
            *at = '-';
    }
    text_copy(error->label, sizeof error->label, error->name);
}

/* The part of an error code that the [error] conditions which hold do not account for. */
struct remainder {
    unsigned long bits;
    uint8_t code[VALUE_CODE_MAX];
    bool is_named; /* one of them accounts for all of it */
};

/* "2?????" explains the first digit of "230000", and leaves "030000". */
static void take_digits(struct remainder *rest, const char *glob, struct span code)
{
    if (!text_glob(span_of(glob), code, false))
        return;
    rest->is_named |= strchr(glob, '*') != NULL;
    for (size_t i = 0; i < code.size && glob[i]; i++)
        rest->code[i] = glob[i] == '?' ? rest->code[i] : '0';
}

static void take_clause(struct remainder *rest, const struct clause *clause,
                        const struct value *value)
{
    for (size_t i = 0; i < clause->word_count; i++) {
        if (clause->test == TEST_HAS && clause->control->type == TYPE_NUMBER)
            rest->bits &= ~strtoul(clause->words[i], NULL, 16);
        else if (clause->test == TEST_READS)
            take_digits(rest, clause->words[i], value_code(value));
        else
            rest->is_named = true;
    }
}

/* Adds the part of `value` that is not zero and that no [error] section names. */
static void add_remainder(struct unit_errors *errors, const struct model *model,
                          const struct control *source, const struct value *value)
{
    unsigned long bits = value->number > 0 ? (unsigned long)value->number : 0;
    struct remainder rest = {.bits = bits & ~source->harmless_bits};
    memcpy(rest.code, value->code, value->code_size);
    for (size_t i = 0; i < model->error_bit_count; i++) {
        const struct condition *when = &model->error_bits[i].when;
        for (size_t j = 0; j < when->count; j++) {
            if (when->clauses[j].control == source && clause_holds(&when->clauses[j], value))
                take_clause(&rest, &when->clauses[j], value);
        }
    }
    if (rest.is_named)
        return;
    bool is_hex =
        source->type == TYPE_NUMBER && (source->written_as.items[0].is_hex || source->is_binary);
    bool is_set = source->type == TYPE_CHOICE;
    for (size_t i = 0; i < value->code_size; i++)
        is_set |= rest.code[i] != '0' &&
                  (byte_is_digit(rest.code[i]) || (is_hex && byte_is_letter(rest.code[i])));
    if (rest.bits != bits && rest.bits != 0) {
        LOCAL_TEXT(code) = xasprintf(is_hex ? "%0*lX" : "%0*lu", (int)value->code_size, rest.bits);
        add_unlisted(errors, span_of(code));
    } else if (rest.bits == bits && is_set && value->code_size > 0) {
        add_unlisted(errors, (struct span){rest.code, value->code_size});
    }
}

/* Adds each item of a list that is not the healthy one, and that no [error] section names. */
static void add_other_items(struct unit_errors *errors, const struct model *model,
                            const struct control *source, const struct value *list)
{
    LOCAL_TEXT(items) = xstrdup(list->text);
    for (char *rest = items; rest;) {
        struct value item;
        value_from_text(&item, text_next_item(&rest, ' '));
        bool is_known = value_is(source->healthy_value, item.text);
        for (size_t i = 0; i < model->error_bit_count && !is_known; i++) {
            const struct condition *when = &model->error_bits[i].when;
            for (size_t j = 0; j < when->count; j++)
                is_known |=
                    when->clauses[j].control == source && clause_holds(&when->clauses[j], &item);
        }
        if (!is_known)
            add_unlisted(errors, span_of(item.text));
    }
}

/* An [error] may also test a measurement, as in "fan-speed is 0" or "temperature is failed".
 * There any other value is a good one. */
static bool holds_error_codes(const struct model *model, const struct control *source)
{
    if (source->kind != KIND_READING || *source->unit)
        return false;
    if (source->type != TYPE_NUMBER)
        return source->type == TYPE_TEXT || source->type == TYPE_CHOICE;
    struct value zero;
    value_from_number(&zero, source, 0);
    for (size_t i = 0; i < model->error_bit_count; i++) {
        const struct condition *when = &model->error_bits[i].when;
        for (size_t j = 0; j < when->count; j++) {
            if (when->clauses[j].control == source && clause_holds(&when->clauses[j], &zero))
                return false;
        }
    }
    return source->written_as.items[0].decimals == 0;
}

static const char failed[] = "failed";

bool unit_errors_is_sensor(const struct control *control)
{
    return control->kind == KIND_READING && control->type == TYPE_NUMBER &&
           control_choice(control, failed);
}

bool unit_errors_is_failed_sensor(const struct control *control, const struct value *value)
{
    return unit_errors_is_sensor(control) && value_is(value, failed);
}

/* One that an [error] tests is left to that section. */
static void add_failed_sensors(struct unit_errors *errors, const struct model *model,
                               const struct values *values)
{
    for (size_t i = 0; i < model->control_count && errors->count < MAX_ERRORS; i++) {
        const struct control *control = &model->controls[i];
        if (!unit_errors_is_sensor(control) || !value_is(values_find(values, control), failed) ||
            control_list_has(&model->error_sources, control))
            continue;
        struct unit_error *error = &errors->items[errors->count++];
        *error = (struct unit_error){.advice = "The sensor has failed. Get service."};
        text_format(error->name, sizeof error->name, "%s-sensor", control->name);
        text_format(error->label, sizeof error->label, "%s sensor", control->name);
    }
}

void unit_errors_find(struct unit_errors *errors, const struct model *model,
                      const struct values *values)
{
    errors->count = 0;
    for (size_t i = 0; i < model->error_bit_count; i++) {
        const struct error_bit *bit = &model->error_bits[i];
        if (condition_judge(&bit->when, values) != TRUTH_YES)
            continue;
        struct unit_error *error = &errors->items[errors->count++];
        *error = (struct unit_error){.advice = bit->advice, .bit = bit};
        text_copy(error->name, sizeof error->name, bit->name);
        text_copy(error->label, sizeof error->label, bit->label);
    }
    for (size_t i = 0; i < model->error_sources.count; i++) {
        const struct control *source = model->error_sources.items[i];
        const struct value *value = values_find(values, source);
        if (value && json_code_is_list(source))
            add_other_items(errors, model, source, value);
        else if (value && !value->choice && holds_error_codes(model, source) &&
                 !(source->healthy_value && value_equal(source->healthy_value, value)))
            add_remainder(errors, model, source, value);
    }
    add_failed_sensors(errors, model, values);
}

void unit_errors_merge(struct unit_errors *errors, const struct unit_errors *more)
{
    for (const struct unit_error *one = more->items; one < more->items + more->count; one++) {
        size_t i = 0;
        while (i < errors->count && strcmp(errors->items[i].name, one->name) != 0)
            i++;
        if (i == errors->count && errors->count < MAX_ERRORS)
            errors->items[errors->count++] = *one;
    }
}

void unit_errors_add_power_fault(struct unit_errors *errors, const struct value *power)
{
    if (errors->count == 0 && power_of(power) == POWER_FAULT)
        add_unlisted(errors, power->code_size > 0 ? value_code(power) : span_of(power->text));
}

void unit_errors_to_value(struct value *value, const struct unit_errors *errors)
{
    LOCAL_BUFFER(names);
    for (const struct unit_error *error = errors->items; error < errors->items + errors->count;
         error++)
        buffer_add_item(&names, " ", error->bit ? error->bit->name : error->name);
    value_from_text(value, buffer_text(&names));
    value->number = (double)errors->count;
}
