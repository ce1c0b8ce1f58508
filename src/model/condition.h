/* Judging a model's conditions, such as "power is on and av-mute is off", on what is known. */
#ifndef MODEL_CONDITION_H
#define MODEL_CONDITION_H

#include "model/power.h"

enum truth {
    TRUTH_NO,
    TRUTH_UNKNOWN,
    TRUTH_YES,
};

enum truth condition_judge(const struct condition *condition, const struct values *values);
/* The first clause that is known to be false, or NULL. */
const struct clause *condition_false_clause(const struct condition *condition,
                                            const struct values *values);
/* The power state that makes that clause false. POWER_UNKNOWN if it is about something else. */
enum power condition_blocking_power(const struct condition *condition, const struct values *values);
/* Appends why a condition fails: "the projector is in standby", "av-mute is on". */
void condition_explain(struct buffer *out, const struct condition *condition,
                       const struct values *values);

/* The command to use, or NULL if none fits. An unknown condition counts as false. */
const struct command *variants_pick(const struct variants *variants, const struct values *values);
/* Whether this unit has that choice. Always yes for a control that no list speaks for. */
enum truth choice_is_offered(const struct control *control, const struct choice *choice,
                             const struct values *values);
/* The unit's own name for a choice where it has told one, else the model's. */
const char *choice_label(const struct choice *choice, const struct values *values);

#endif
