/* Which of its model's controls and choices one unit has. A PJLink unit, for one, lists its inputs
 * and has names of its own for them. */
#pragma once

#include "commands/common/job.h"

/* Reads all that decides which controls and choices it has. Without a port, or for a model whose
 * units are all alike, it opens nothing. */
enum status capabilities_read(struct job *job);
/* Asks the unit, if units of its model differ in that, and fails if it lacks the control. */
enum status capabilities_require(struct job *job, const struct control *control);

/* What the unit has said so far; nothing if `state` is NULL. */
struct values capabilities_known(const struct state *state);
/* Whether the choice can be set, and the unit is known to have it. */
bool capabilities_is_listed(const struct state *state, const struct control *control,
                            const struct choice *choice);

/* Each goes by what has been read so far, and by the model where that is nothing. */
bool capabilities_has_control(struct job *job, const struct control *control);
bool capabilities_has_choice(struct job *job, const struct control *control,
                             const struct choice *choice);
struct range capabilities_range(struct job *job, const struct control *control);
/* Appends what can be set: "rgb1 (Computer 1), video1". */
void capabilities_describe(struct buffer *out, struct job *job, const struct control *control);

/* As value_parse(). A choice must be one that the unit lists, and may go by the unit's name. A
 * number must lie in the range that the unit gives.
 * Returns STATUS_DONE, or has told the user what is wrong.
 *
 * A unit that is off may not tell its names. That is wrong if `needs_power_on` is NULL. Otherwise
 * it sets that in place of the value, for the caller to ask again once the unit is on. */
enum status capabilities_parse(struct value *value, struct job *job, const struct control *control,
                               const char *text, bool *needs_power_on);
