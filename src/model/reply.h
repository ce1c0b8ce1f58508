/* Replies: what a frame says in answer to a given request. */
#pragma once

#include "frame/framer.h"
#include "model/pattern.h"

enum reply_kind {
    REPLY_UNRELATED,    /* no answer to this request */
    REPLY_FILLER,       /* a bare line end, padding or prompt */
    REPLY_ECHO,         /* the request again, where that is no answer */
    REPLY_CORRUPT,      /* starts as the answer would, but is damaged or cut short */
    REPLY_ANNOUNCEMENT, /* an unasked message of the model's; without fields if it is damaged */
    REPLY_REFUSAL,
    REPLY_ACK,    /* also whatever answers a request that the model does not know */
    REPLY_VALUES, /* any of which may be unlisted */
};

struct reply {
    enum reply_kind kind;
    bool is_echo;        /* set too for an echo that is the acknowledgement */
    bool is_free_text;   /* almost any frame would have fitted */
    bool is_misshapen;   /* only its frame and its tag fit, so all that it holds is unlisted */
    bool has_strays;     /* bytes that are no part of the reply came before it */
    const char *refusal; /* the model's words for it */
    /* The same, for values that would be a refusal but for the control's `refusal_means`. */
    const char *overruled_refusal;
    struct fields fields;
};

/* `command` is NULL for a request that the model does not know. `request` is its payload. */
void reply_decode(struct reply *reply, const struct model *model, const struct command *command,
                  struct span request, struct span frame);
/* For the patterns of a reply to that payload. After a reply-prefix, {request} has no prefix. */
struct pattern_context reply_context(const struct model *model, struct span request);
/* A value, an acknowledgement or a refusal. */
bool reply_is_answer(const struct reply *reply);
/* A field holds a code that the model lacks. */
bool reply_has_mismatch(const struct reply *reply);
bool reply_is_filler(const struct model *model, struct span frame);
/* The read that `frame` answers, where its tag tells that without the request. Else NULL. */
const struct command *reply_identify(struct reply *reply, const struct model *model,
                                     struct span frame);
/* The announcement that starts as `payload` does, or NULL. */
const struct answer *reply_announcement_of(const struct model *model, struct span payload);
/* `frame` without its terminator and without stray bytes around it. */
struct span reply_payload(const struct model *model, struct span frame);
bool reply_is_cut(const struct model *model, struct span frame);
