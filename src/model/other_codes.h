/* Choices whose codes differ from unit to unit. HDMI 2 may be set with A2 or else with 1B, and on
 * some series 1B is the DisplayPort. `unit` has the values that tell which unit this is. */
#pragma once

#include "model/condition.h"
#include "model/pattern.h"

/* The first of the control's other codes that has these bytes, or NULL. */
const struct other_code *other_codes_find(const struct control *control, enum wire_side side,
                                          struct span code, bool any_case);
/* The code that this unit has for a choice in place of the usual ones, or NULL. */
const struct other_code *other_codes_own(const struct control *control, enum wire_side side,
                                         const struct choice *choice, const struct values *unit);
/* Gives a decoded value the choice that its code stands for on this unit. */
void other_codes_apply(struct value *value, const struct control *control, enum wire_side side,
                       const struct values *unit);
void other_codes_apply_to_fields(struct fields *fields, enum wire_side side,
                                 const struct values *unit);
/* A condition that cannot be judged yet, and that decides what the value's code stands for or, in a
 * request, which code its choice has. Or NULL. */
const struct condition *other_codes_open_condition(const struct value *value,
                                                   const struct control *control,
                                                   enum wire_side side, const struct values *unit);
/* Gives the value the code to send: that at `place` among those that set its choice on this unit.
 * False when there are no more. */
bool other_codes_pick(struct value *value, const struct control *control, size_t place,
                      const struct values *unit);
