#include "model/value.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "model/value_code.h"

enum {
    MAX_CHOICES_LISTED = 24
};

const struct value *values_find(const struct values *values, const struct control *control)
{
    return values ? values->find(values->context, control) : NULL;
}

static const struct value *find_only_value(const void *value, const struct control *control)
{
    (void)control;
    return value;
}

struct values values_of_one(const struct value *value)
{
    return (struct values){find_only_value, value};
}

static struct number_shape first_shape(const struct control *control)
{
    return control->read_as.count > 0 ? control->read_as.items[0] : (struct number_shape){0};
}

void value_from_number(struct value *value, const struct control *control, double number)
{
    struct number_shape shape = first_shape(control);
    value_from_text(value, "");
    /* Adding zero turns a negative zero into a plain one. */
    value->number = round(number * 10000) / 10000 + 0.0;
    if (shape.decimals > 0)
        text_format(value->text, sizeof value->text, "%.*f", (int)shape.decimals, value->number);
    else if (value->number == floor(value->number))
        text_format(value->text, sizeof value->text, "%lld", (long long)value->number);
    else
        text_format(value->text, sizeof value->text, "%.14g", value->number);
}

void value_from_choice(struct value *value, const struct choice *choice)
{
    value_from_text(value, choice->word);
    value->choice = choice;
    value->set_code = choice->set_code;
}

void value_from_text(struct value *value, const char *text)
{
    value->mismatch = MISMATCH_NONE;
    value->number = 0;
    value->choice = NULL;
    value->code_size = 0;
    text_copy(value->text, sizeof value->text, text);
}

void value_from_unlisted(struct value *value, const struct control *control, struct span code)
{
    bool is_choice = control->type == TYPE_CHOICE;
    struct span shown = code.size > 0 ? code : span_of("empty");
    value_from_text(value, "");
    value->mismatch = is_choice ? MISMATCH_UNKNOWN : MISMATCH_UNEXPECTED;
    text_format(value->text, sizeof value->text, "%s (%.*s)", is_choice ? "unknown" : "unexpected",
                (int)shown.size, (const char *)shown.data);
    if (code.size > 0)
        memcpy(value->code, code.data, code.size);
    value->code_size = code.size;
}

static bool is_good_secret(const struct control *control, const char *text)
{
    long length = (long)strlen(text);
    for (const char *at = text; *at; at++) {
        if (*control->characters ? !strchr(control->characters, *at)
                                 : !byte_is_printable((uint8_t)*at))
            return false;
    }
    return length >= control->min && length <= control->max;
}

static const struct choice *typed_choice(const struct control *control, const char *text)
{
    const struct choice *choice = control_choice(control, text);
    long number = 0;
    /* Try the labels too: "Preset 1 2" has the word preset-12, and text_alike() tells "1 2" from
     * "12". */
    for (size_t i = 0; !choice && i < control->choice_count; i++)
        choice = text_alike(control->choices[i].label, text) ? &control->choices[i] : NULL;
    if (!choice && control->kind == KIND_STEP && (!strcmp(text, "+") || !strcmp(text, "-")))
        return control_choice(control, *text == '+' ? "up" : "down");
    if (!choice && text_to_long(text, &number)) {
        LOCAL_TEXT(plain) = xasprintf("%ld", number);
        return control_choice(control, plain);
    }
    return choice;
}

bool value_takes_any_number(const struct control *control)
{
    return control->range_varies &&
           (control->is_stepped || control->min_reading || control->max_reading);
}

/* A slider's number, with no more decimals than its requests have. */
static bool read_number(const struct control *control, const char *text, double *number)
{
    size_t size = strcspn(text, ".");
    size_t decimals = text[size] ? strlen(text + size + 1) : 0;
    LOCAL_TEXT(digits) = xasprintf("%.*s%s", (int)size, text, text + size + (decimals > 0));
    long scaled = 0;
    bool ok = decimals <= first_shape(control).decimals && text_to_long(digits, &scaled);
    *number = (double)scaled / pow(10, (double)decimals);
    return ok && fabs(*number) <= MAX_NUMBER;
}

static bool read_typed(struct value *value, const struct control *control, const char *text)
{
    double number = 0;
    if (control->kind == KIND_SECRET) {
        value_from_text(value, text);
        return is_good_secret(control, text);
    }
    if (control->kind == KIND_RANGE) {
        bool is_open = value_takes_any_number(control);
        if (!read_number(control, text, &number) ||
            (!is_open && (number < (double)control->min || number > (double)control->max)))
            return false;
        LOCAL_BUFFER(code);
        value_from_number(value, control, number);
        return !is_open || value_code_encode(&code, control, WIRE_REQUEST, value);
    }
    const struct choice *choice = typed_choice(control, text);
    if (choice)
        value_from_choice(value, choice);
    return choice && choice->is_settable;
}

bool value_parse(struct value *value, const struct control *control, const char *text,
                 struct error *error)
{
    if (control_is_pressed(control))
        return error_set(error, "%s takes no value; use 'press %s'", control->name, control->name);
    if (control->kind == KIND_READING)
        return error_set(error, "%s can only be read", control->name);
    LOCAL_BUFFER(copy);
    buffer_add_text(&copy, text);
    if (read_typed(value, control, text_trim((char *)copy.data)))
        return true;
    LOCAL_BUFFER(allowed);
    value_describe_allowed(&allowed, control);
    if (control->kind == KIND_SECRET)
        return error_set(error, "%s takes %s", control->name, buffer_text(&allowed));
    /* Among short words, such as on and off, any is near. */
    struct nearest nearest = {0};
    for (size_t i = 0; strlen(text) > 3 && i < control->choice_count; i++) {
        if (control->choices[i].is_settable)
            nearest_offer(&nearest, text, control->choices[i].word);
    }
    return error_set(error, "%s cannot be '%.60s'; it takes %s%s", control->name, text,
                     buffer_text(&allowed), NEAREST_HINT(&nearest));
}

bool value_parse_saved(struct value *value, const struct control *control, const char *text,
                       struct error *error)
{
    double number = 0;
    if (control->kind != KIND_RANGE || !control->range_varies ||
        !read_number(control, text, &number))
        return value_parse(value, control, text, error);
    value_from_number(value, control, number);
    return true;
}

bool value_equal(const struct value *a, const struct value *b)
{
    return strcmp(a->text, b->text) == 0;
}

bool value_may_round_to(const struct value *wanted, const struct value *held,
                        const struct control *control)
{
    return !held->mismatch && value_is_number(wanted, control) && value_is_number(held, control) &&
           fabs(held->number - wanted->number) < (double)control->rounding;
}

bool value_is(const struct value *value, const char *word)
{
    return value && strcmp(value->text, word) == 0;
}

bool value_is_number(const struct value *value, const struct control *control)
{
    return control->type == TYPE_NUMBER && !value->choice && !value->mismatch;
}

struct span value_code(const struct value *value)
{
    return (struct span){value->code, value->code_size};
}

const char *value_display(const struct value *value, const struct control *control, char *out,
                          size_t capacity)
{
    bool is_number = value_is_number(value, control);
    const char *text = value->choice ? value->choice->label : value->text;
    bool has_unit = *control->unit && (is_number || byte_is_digit((uint8_t)*text));
    if (control->kind == KIND_SECRET) {
        text_copy(out, capacity, "(hidden)");
    } else if (control->type == TYPE_ERRORS && *text == '\0') {
        text_copy(out, capacity, "none");
    } else if (is_number && first_shape(control).has_minutes) {
        long minutes = lround(value->number * 60);
        text_format(out, capacity, "%ld h %02ld min", minutes / 60, minutes % 60);
    } else if (is_number && first_shape(control).is_hex && control->kind == KIND_READING &&
               !has_unit) {
        text_format(out, capacity, "%0*lX", (int)first_shape(control).digits,
                    (unsigned long)fabs(value->number));
    } else {
        bool shows_plus =
            is_number && control->kind != KIND_READING && control->min < 0 && value->number > 0;
        text_format(out, capacity, "%s%s%s%s", shows_plus ? "+" : "", text, has_unit ? " " : "",
                    has_unit ? control->unit : "");
    }
    return out;
}

void value_describe_allowed(struct buffer *out, const struct control *control)
{
    if (control->kind == KIND_RANGE && !control->has_range) {
        buffer_add_text(out, "a whole number");
        return;
    }
    if (control->kind == KIND_RANGE || control->kind == KIND_SECRET) {
        buffer_printf(out, "%s%ld to %ld", value_takes_any_number(control) ? "about " : "",
                      control->min, control->max);
        if (control->kind == KIND_SECRET)
            buffer_printf(out, " characters%s%s", *control->characters ? " out of " : "",
                          control->characters);
        return;
    }
    size_t listed = 0;
    for (size_t i = 0; i < control->choice_count; i++) {
        if (control->choices[i].is_settable && listed++ < MAX_CHOICES_LISTED)
            buffer_printf(out, "%s%s", listed > 1 ? ", " : "", control->choices[i].word);
    }
    if (listed > MAX_CHOICES_LISTED)
        buffer_printf(out, " and %zu more", listed - MAX_CHOICES_LISTED);
}
