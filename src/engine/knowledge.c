#include "engine/knowledge.h"

enum truth knowledge_judge(const struct knowledge *known, const struct condition *condition)
{
    struct values values = state_values(known->state);
    return condition_judge(condition, &values);
}

static const struct command *first_choice(const struct knowledge *known,
                                          const struct variants *variants)
{
    struct values values = state_last_values(known->state);
    return variants_pick(variants, &values);
}

const struct command *knowledge_command(const struct knowledge *known,
                                        const struct variants *variants)
{
    const struct command *first = first_choice(known, variants);
    return variants->fallback && known->is_unknown[first->index] ? variants->fallback : first;
}

const struct command *knowledge_read_command(const struct knowledge *known,
                                             const struct control *control)
{
    return knowledge_command(known, &control->reads);
}

void knowledge_observe(struct knowledge *known, const struct exchange *exchange)
{
    const struct command *command = exchange->command;
    const struct refusal *unknown = known->model->unknown_refusal;
    const struct refusal *resend = known->model->resend_refusal;
    bool asks_again =
        resend && exchange->result == EXCHANGE_REFUSED && exchange->refusal == resend->meaning;
    if (asks_again)
        known->to_resend = known->to_resend == command ? NULL : command;
    else if (command == known->to_resend)
        known->to_resend = NULL;
    if (!command || exchange->result != EXCHANGE_REFUSED || !unknown ||
        exchange->refusal != unknown->meaning)
        return;
    const struct variants *variants =
        command->kind == COMMAND_READ ? &command->control->reads : &command->control->writes;
    /* A unit that knows neither may just be in standby, so the next try starts over. */
    if (command == variants->fallback)
        known->is_unknown[first_choice(known, variants)->index] = false;
    else
        known->is_unknown[command->index] = true;
}

bool knowledge_has_replaced(const struct knowledge *known, const struct variants *variants,
                            const struct command *command)
{
    return variants->fallback && command != variants->fallback && known->is_unknown[command->index];
}

const struct control *knowledge_missing_for(const struct knowledge *known,
                                            const struct condition *condition, usec since)
{
    if (knowledge_judge(known, condition) != TRUTH_UNKNOWN)
        return NULL;
    for (size_t i = 0; i < condition->count; i++) {
        const struct control *control = condition->clauses[i].control;
        if (control->reads.count > 0 && !state_value(known->state, control) &&
            state_reading(known->state, control)->tried_at < since)
            return control;
    }
    return NULL;
}

const struct control *knowledge_prerequisite(const struct knowledge *known,
                                             const struct control *control, usec since)
{
    const struct control *missing = knowledge_missing_for(known, &control->only_if, since);
    for (size_t i = 0; !missing && i < control->reads.count; i++)
        missing = knowledge_missing_for(known, &control->reads.items[i].when, since);
    for (size_t i = 0; !missing && i < control->writes.count; i++)
        missing = knowledge_missing_for(known, &control->writes.items[i].when, since);
    return missing;
}
