/* What the tracker makes of one frame, time-out or link event, as facts. output/trace_text has
 * the words for them. */
#pragma once

#include "model/reply.h"
#include "protocol/mistake.h"
#include "protocol/presumed.h"
#include "protocol/record.h"

enum observation_kind {
    OBSERVED_REQUEST,
    OBSERVED_ANSWER,       /* values, an acknowledgement or a refusal */
    OBSERVED_EMPTY_ANSWER, /* the unit repeated the request and added nothing */
    OBSERVED_ECHO,         /* a request came back, and is no answer */
    OBSERVED_UNSURE,       /* it fits, but may be the rest of a cut frame or answer unknown bytes */
    OBSERVED_LATE,         /* it fits an earlier request that went unanswered */
    OBSERVED_CORRUPT,
    OBSERVED_CORRUPT_OR_UNASKED, /* the awaited reply has no tag to tell which */
    OBSERVED_ANNOUNCEMENT,       /* unasked, and the model knows what it means */
    OBSERVED_UNASKED,
    OBSERVED_NOISE,        /* unasked, and not even text */
    OBSERVED_FURTHER_LINE, /* of a reply that has several */
    OBSERVED_PROMPT,
    OBSERVED_PADDING,
    OBSERVED_STRAY_BYTES,
    OBSERVED_TIMEOUT,
    OBSERVED_EXPECTED_SILENCE, /* a time-out with HEALTH_WAITING */
    OBSERVED_LINK_EVENT,
};

enum warning_kind {
    WARNING_MISTAKE,
    WARNING_PASSWORD_CHARACTERS,
    WARNING_PARITY,
    WARNING_BEFORE_REPLY, /* `duration` after the last request */
    WARNING_SHORT_GAP,    /* of `duration` */
    WARNING_OBSTACLE,
    WARNING_UNSURE,
    WARNING_LATE, /* it answers `command` */
    WARNING_MAYBE_LATE,
    WARNING_MALFORMED,
    WARNING_CUT,
    WARNING_NOT_TEXT,
    WARNING_SECOND_ANSWER,
    WARNING_NO_REPLY, /* in `duration` */
    WARNING_NO_TRUSTED_REPLY,
    WARNING_ONLY_ECHO,
    WARNING_LOOPBACK,
    WARNING_LINK,
};

struct warning {
    enum warning_kind kind;
    union {
        const struct mistake *mistake;
        usec duration;
        const struct obstacle *obstacle;
        const struct command *command;
    };
};

/* A request can be wrong in its bytes, in its timing and for the projector's state at once. */
enum {
    MAX_WARNINGS = 3
};

struct observation {
    enum observation_kind kind;
    struct record record;      /* whole but for its meaning and its warning, which are empty */
    const struct state *state; /* just after it */
    /* Of a request or an answer. NULL for a request that the model does not know. */
    const struct command *command;
    const struct fields *fields; /* of a request */
    const struct reply *reply;   /* of a frame that was decoded */
    bool has_joined_echo;        /* the request stands before that reply, in the same frame */
    const char *link_text;       /* of a link event */
    struct warning warnings[MAX_WARNINGS];
    size_t warning_count;
};

struct observer {
    /* The observation is valid during the call alone. Its fields may hold a secret. */
    void (*observe)(void *context, const struct observation *observation);
    void (*free)(void *context); /* as the tracker ends; may be NULL */
};
