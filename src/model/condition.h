/* Judging a model's conditions, such as "power is on and av-mute is off", on what is known. */
#pragma once

#include "model/value.h"

enum truth {
    TRUTH_NO,
    TRUTH_UNKNOWN,
    TRUTH_YES,
};

/* `value` is that of the clause's control. */
bool clause_holds(const struct clause *clause, const struct value *value);
enum truth condition_judge(const struct condition *condition, const struct values *values);
/* The first clause that is known to be false, or NULL. */
const struct clause *condition_false_clause(const struct condition *condition,
                                            const struct values *values);

/* The command to use, or NULL if none fits. An unknown condition counts as false. */
const struct command *variants_pick(const struct variants *variants, const struct values *values);
/* Whether this unit has that choice. Always yes unless the unit lists its choices. */
enum truth choice_is_offered(const struct control *control, const struct choice *choice,
                             const struct values *values);
/* The unit's own name for a choice where it has told one, else the model's. */
const char *choice_label(const struct choice *choice, const struct values *values);
