/* Tells our own bytes, sent back by an adapter, a bridge or the unit, from what the unit says. */
#pragma once

#include "model/reply.h"

/* Whether `payload` is one of the lines of `sent`, whatever they end in. */
bool echo_is_among(struct span sent, struct span payload);
/* The answer within a frame that has the echo of `request`, a payload, joined to its start:
 * "PW=1\r" of "PW?PW=1\r". Else the whole frame. An answer may also start like its request by
 * chance, so a case of doubt is split only with `is_expected`. */
struct span echo_split_off(const struct model *model, const struct command *command,
                           struct span request, struct span frame, bool is_expected);
