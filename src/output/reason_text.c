#include "output/reason_text.h"

const char *reason_power_phrase(enum power power)
{
    static const char *const phrases[] = {
        [POWER_STANDBY] = "in standby",
        [POWER_WARMING] = "warming up",
        [POWER_ON] = "on",
        [POWER_COOLING] = "cooling down",
        [POWER_FAULT] = "stopped by a fault",
        [POWER_LOCKED] = "waiting for its password",
        [POWER_UNKNOWN] = "in an unknown state",
    };
    return phrases[power];
}

const char *reason_busy_phrase(const struct state *state)
{
    if (state->is_starting || state_awaits_restart(state))
        return reason_power_phrase(POWER_WARMING);
    return state->is_deafness_guessed ? "perhaps changing signal" : "changing signal";
}

const char *reason_clause_phrase(const struct clause *clause, const struct value *value)
{
    bool is_power = clause->control->role == ROLE_POWER && power_of(value) != POWER_UNKNOWN;
    return is_power ? reason_power_phrase(power_of(value)) : NULL;
}

void reason_add_clause(struct buffer *out, const struct clause *clause, const struct value *value)
{
    const char *phrase = reason_clause_phrase(clause, value);
    if (phrase) {
        buffer_printf(out, "the projector is %s", phrase);
        return;
    }
    buffer_printf(out, "%s is %s", clause->control->name, value->text);
    if (clause->test != TEST_IS || clause->control->choice_count == 2)
        return;
    for (size_t i = 0; i < clause->word_count; i++)
        buffer_printf(out, "%s%s", i ? " or " : ", not ", clause->words[i]);
}

void reason_add_condition(struct buffer *out, const struct condition *condition,
                          const struct values *values)
{
    const struct clause *clause = condition_false_clause(condition, values);
    if (clause)
        reason_add_clause(out, clause, values_find(values, clause->control));
}

void reason_add_lockout(struct buffer *out, const struct lockout *lockout)
{
    bool to_on = lockout->to_on;
    long seconds = usec_to_seconds(lockout->left);
    if (lockout->kind == LOCKOUT_TIMED)
        buffer_printf(out, "power %s is locked out after power %s; wait %ld s",
                      to_on ? "on" : "off", to_on ? "off" : "on", seconds);
    if (lockout->kind != LOCKOUT_CHANGING)
        return;
    buffer_printf(out, "the projector is %s; wait",
                  reason_power_phrase(to_on ? POWER_COOLING : POWER_WARMING));
    if (lockout->left > 0)
        buffer_printf(out, " up to %ld s", seconds);
}
