/* Tells a line that was meant for projcon, such as "power on" or "help", from one for the wire. */
#pragma once

#include "base/buffer.h"

struct shell;

/* If the line is no frame of the model's, but one of our commands, controls or keys, appends the
 * right way to do that. Never for a model without a protocol, where any text may be a request. */
bool hold_back_advice(struct buffer *out, struct shell *shell, const char *line);
/* For a model without a protocol: the same advice on one word, such as "help", to give after it
 * has gone out. */
bool hold_back_raw_advice(struct buffer *out, const struct shell *shell, const char *line);
/* For a binary frame whose checksum is missing or wrong. Appends why it is not sent to `out`, and
 * the line that Enter would send to `offer`. */
bool hold_back_checksum(struct buffer *out, struct buffer *offer, const struct shell *shell,
                        const char *line);
