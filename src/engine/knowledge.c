#include "engine/knowledge.h"

enum truth knowledge_judge(const struct knowledge *known, const struct condition *condition)
{
    struct values values = state_values(known->state);
    return condition_judge(condition, &values);
}

const struct command *knowledge_read_command(const struct knowledge *known,
                                             const struct control *control)
{
    struct values values = state_last_values(known->state);
    return variants_pick(&control->reads, &values);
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
