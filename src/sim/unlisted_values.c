#include "sim/unlisted_values.h"

#include "model/value_code.h"

enum {
    SETTING_PERIOD = 3,
    EXCESS = 5,
};

/* The choice's code with another last digit, or with a digit added: "r9" for "r1". */
static bool invent_code(struct value *unlisted, const struct control *control,
                        const struct value *listed)
{
    LOCAL_BUFFER(code);
    /* A flag has no room for another code. */
    if (!value_code_encode(&code, control, WIRE_REPLY, listed) || code.size == 0 ||
        control->mask.size > 0)
        return false;
    if (!control->is_binary && !byte_is_digit(code.data[code.size - 1]))
        buffer_add_byte(&code, '0');
    for (uint8_t digit = '9'; digit >= '0' && code.size <= VALUE_CODE_MAX; digit--) {
        code.data[code.size - 1] = digit;
        if (value_code_decode(unlisted, control, WIRE_REPLY, buffer_span(&code), false) ==
            WIRE_INVALID) {
            value_from_unlisted(unlisted, control, buffer_span(&code));
            return true;
        }
    }
    return false;
}

void unlisted_values_recode(struct value *value, const struct control *control)
{
    struct value unlisted;
    if (!invent_code(&unlisted, control, value))
        return;
    memcpy(value->code, unlisted.code, unlisted.code_size);
    value->code_size = unlisted.code_size;
}

void unlisted_values_put(struct value_store *store)
{
    size_t saved = 0;
    for (size_t i = 0; i < store->model->control_count; i++) {
        const struct control *control = &store->model->controls[i];
        const struct value *held = value_store_get(store, control);
        struct value unlisted;
        if (!held || (control != store->model->input &&
                      (!control->is_saved || saved++ % SETTING_PERIOD != 0)))
            continue;
        if (control->max_reading)
            value_store_put_number(store, control->max_reading, (double)control->max + EXCESS);
        if (control->kind == KIND_RANGE)
            value_store_put_number(store, control, (double)control->max + EXCESS);
        else if (held->choice && invent_code(&unlisted, control, held))
            value_store_put(store, control, &unlisted);
    }
}
