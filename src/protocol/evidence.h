/* What came instead of an answer. The tracker and detection both gather it, and output/link_advice
 * turns it into a diagnosis. */
#pragma once

#include "model/reply.h"

/* A bridge or a unit that greets a new connection has done so by then. */
#define GREETING_WAIT (400 * MILLISECOND)
/* A hang-up later than this has nothing to do with what was said before it. */
#define MAX_PAUSE_BEFORE_HANG_UP SECOND

/* Of two that are seen together, the later in this list explains more. */
enum symptom {
    SYMPTOM_NONE,
    SYMPTOM_SILENCE,       /* nothing has ever come */
    SYMPTOM_GREETING,      /* some text came once, and nothing since */
    SYMPTOM_ECHO,          /* only the request came back */
    SYMPTOM_OTHER_TEXT,    /* readable, or a sound binary frame, but it fits no pattern */
    SYMPTOM_DAMAGED,       /* a binary frame with a bad checksum, or cut short */
    SYMPTOM_UNREADABLE,    /* above those, since a part of garbage may look so by chance */
    SYMPTOM_NO_TERMINATOR, /* otherwise a good reply */
    SYMPTOM_STOPPED,       /* `reply` was the last answer */
    SYMPTOM_HANG_UP,       /* `reply` came, and the peer closed the connection */
    SYMPTOM_LATE,
};

struct evidence {
    enum symptom symptom;
    const struct command *command; /* NULL where no model knows the request */
    struct frame request;          /* secrets are masked in both frames */
    struct frame reply;
    bool has_parity_errors;
    usec delay;   /* of a late reply, from its request */
    usec timeout; /* that it overran */
};

/* Whether they could be words of some text protocol, which may use STX, ETX, ACK and NAK too. */
bool evidence_is_readable(struct span bytes);
/* Whether over a third is not text in ASCII or UTF-8, as at a wrong baud rate. A degree sign
 * in some other encoding stays below that. */
bool evidence_is_rubbish(struct span bytes);
/* Whether `frame` would answer `request`, a payload, if only it had a terminator. */
bool evidence_lacks_only_end(const struct model *model, const struct command *command,
                             struct span request, struct span frame);
/* The unit sent something that was meant as a reply, but cannot be used. */
bool evidence_has_reply(const struct evidence *evidence);
/* Replaces `kept` if `other` explains more. */
void evidence_weigh(struct evidence *kept, const struct evidence *other);
