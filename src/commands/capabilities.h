/* What the unit at hand offers, where its model has more: read from the unit itself. */
#ifndef COMMANDS_CAPABILITIES_H
#define COMMANDS_CAPABILITIES_H

#include "commands/job.h"

/* Reads all that decides which controls and choices it has. Without a port, or for a model whose
 * units are all alike, it opens nothing. */
enum status capabilities_read(struct job *job);

/* Each goes by what has been read so far, and by the model where that is nothing. */
bool capabilities_has_control(struct job *job, const struct control *control);
bool capabilities_has_choice(struct job *job, const struct control *control,
                             const struct choice *choice);
/* Appends what can be set: "rgb1 (Computer 1), video1". */
void capabilities_describe(struct buffer *out, struct job *job, const struct control *control);

/* As value_parse(). A choice must be one that the unit lists, and may go by the unit's name.
 * Returns STATUS_DONE, or has told the user what is wrong. */
enum status capabilities_parse(struct value *value, struct job *job, const struct control *control,
                               const char *text);

#endif
