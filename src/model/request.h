/* Requests: from a control and a value to bytes, and from bytes to what they ask. */
#pragma once

#include "frame/framer.h"
#include "model/pattern.h"

/* The whole frame, terminator included. `control` and `value` are NULL for a request that carries
 * no value; `others` has the values that share its frame. False when one of those is unknown. */
bool request_encode(struct frame *frame, const struct model *model, const struct command *command,
                    const struct control *control, const struct value *value,
                    const struct values *others);
/* A line as the console sends it: escapes read, and the terminator added unless it is there. To a
 * binary model it is hex, and is refused if it lacks its checksum. */
bool request_from_line(struct frame *frame, const struct model *model, const char *line,
                       struct error *error);
/* Whether the line is a binary frame but for its checksum. `frame` then gets the whole one. */
bool request_with_checksum(struct frame *frame, const struct model *model, const char *line);
/* Exactly these bytes, and the checksum that the user has asked for. */
bool request_from_hex(struct frame *frame, const struct model *model, const char *hex,
                      struct error *error);

/* `frame` without the terminator. */
struct span request_payload(const struct model *model, struct span frame);
/* The command that `payload` is, or NULL. Its values go to `fields`, which may be NULL. */
const struct command *request_identify(const struct model *model, struct span payload,
                                       bool any_case, struct fields *fields);
/* The same for a frame, which counts only with the terminator that the unit wants. */
const struct command *request_decode(const struct model *model, struct span frame,
                                     struct fields *fields);
/* The write that `payload` starts as but has a bad value for, or NULL. */
const struct command *request_with_bad_value(const struct model *model, struct span payload);
