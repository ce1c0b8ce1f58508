/* How surely a frame is the reply to one request. Whatever pairs replies with requests asks here.
 */
#pragma once

#include "model/reply.h"

/* Least sure first. A tag is a start that only the reply to this request has, such as "00vST". */
enum reply_fit {
    REPLY_FIT_NONE,
    REPLY_FIT_DAMAGED,   /* it has the tag, but the rest is malformed or impossible */
    REPLY_FIT_ANY_ERROR, /* a refusal without the tag, such as "?": it fits every request */
    REPLY_FIT_ANY_TEXT,  /* free text without a tag: almost every frame would fit */
    REPLY_FIT_ANSWER,
};

/* Takes the arguments of reply_decode(), and fills `reply` as that does. `command` is not NULL. */
enum reply_fit reply_fit_decode(struct reply *reply, const struct model *model,
                                const struct command *command, struct span request,
                                struct span frame);
/* Whether a frame that failed its checksum or its length was surely meant as the answer to
 * `command`: it starts as that does, but for one byte at most. */
bool reply_fit_is_spoilt_answer(const struct model *model, const struct command *command,
                                struct span frame);
