#include "model/other_codes.h"

#include "base/text.h"

const struct other_code *other_codes_find(const struct control *control, enum wire_side side,
                                          struct span code, bool any_case)
{
    for (size_t i = 0; i < control->other_code_count; i++) {
        const struct other_code *other = &control->other_codes[i];
        if (other->side == side && span_same(other->bytes, code, any_case))
            return other;
    }
    return NULL;
}

/* The first with a condition that is judged as `truth`, and with that choice or that code. */
static const struct other_code *find_rule(const struct control *control, enum wire_side side,
                                          const struct choice *choice, struct span code,
                                          const struct values *unit, enum truth truth)
{
    for (size_t i = 0; i < control->other_code_count; i++) {
        const struct other_code *other = &control->other_codes[i];
        if (other->side == side && other->when.count > 0 &&
            (other->choice == choice || (code.size > 0 && span_same(other->bytes, code, true))) &&
            condition_judge(&other->when, unit) == truth)
            return other;
    }
    return NULL;
}

const struct other_code *other_codes_own(const struct control *control, enum wire_side side,
                                         const struct choice *choice, const struct values *unit)
{
    return find_rule(control, side, choice, span_of(""), unit, TRUTH_YES);
}

static struct span code_of(const struct value *value, enum wire_side side)
{
    if (!value->choice)
        return span_of("");
    return side == WIRE_REPLY ? value_code(value) : value->set_code;
}

void other_codes_apply(struct value *value, const struct control *control, enum wire_side side,
                       const struct values *unit)
{
    const struct other_code *rule =
        find_rule(control, side, NULL, code_of(value, side), unit, TRUTH_YES);
    if (!rule)
        return;
    value->choice = rule->choice;
    text_copy(value->text, sizeof value->text, rule->choice->word);
}

void other_codes_apply_to_fields(struct fields *fields, enum wire_side side,
                                 const struct values *unit)
{
    for (struct field *field = fields->items; field < fields->items + fields->count; field++) {
        if (field->has_value)
            other_codes_apply(&field->value, field->control, side, unit);
    }
}

const struct condition *other_codes_open_condition(const struct value *value,
                                                   const struct control *control,
                                                   enum wire_side side, const struct values *unit)
{
    const struct other_code *rule =
        find_rule(control, side, side == WIRE_REQUEST ? value->choice : NULL, code_of(value, side),
                  unit, TRUTH_UNKNOWN);
    return rule ? &rule->when : NULL;
}

bool other_codes_pick(struct value *value, const struct control *control, size_t place,
                      const struct values *unit)
{
    const struct other_code *own = other_codes_own(control, WIRE_REQUEST, value->choice, unit);
    if (own) {
        value->set_code = own->bytes;
        return place == 0;
    }
    /* The usual code, then each fall-back, without those that are another choice's here. */
    for (size_t i = 0; i <= control->other_code_count; i++) {
        const struct other_code *other = i > 0 ? &control->other_codes[i - 1] : NULL;
        if (other && (other->choice != value->choice || other->when.count > 0))
            continue;
        value->set_code = other ? other->bytes : value->choice->set_code;
        if (!find_rule(control, WIRE_REQUEST, NULL, value->set_code, unit, TRUTH_YES) &&
            place-- == 0)
            return true;
    }
    return false;
}
