/* One line of the trace: a frame, or something that happened to the link. Secrets are masked. */
#pragma once

#include "base/clock.h"
#include "base/span.h"

enum record_kind {
    RECORD_SENT,
    RECORD_RECEIVED,
    RECORD_TIMEOUT,
    RECORD_SETUP_SENT, /* of a login or of telnet */
    RECORD_SETUP_RECEIVED,
    RECORD_LINK_UP,
    RECORD_LINK_CLOSED, /* in the normal way */
    RECORD_LINK_DOWN,
    RECORD_NOTE,   /* the user's */
    RECORD_NOTICE, /* projcon's own */
};

#define NO_ROUND_TRIP ((usec)-1)

struct record {
    enum record_kind kind;
    /* A request's first byte, or a reply's last. Wall time once it has passed through a feed. */
    usec time;
    struct span bytes;
    const char *meaning; /* printable, and never NULL */
    const char *warning; /* likewise; empty when all is well */
    usec round_trip;
    uint64_t exchange; /* shared by a request and what answers it; 0 for neither */
    /* Part of a poll that changed no value and raised no warning. If a later record of the same
     * exchange is not routine, this one no longer counts as routine either. */
    bool is_routine;
    bool is_binary;         /* of a protocol that is no text, so it is shown in hex alone */
    bool is_masked;         /* each WIRE_MASK byte hides another */
    size_t parity_error_at; /* the last of `bytes` that had one, counting from 1; 0 for none */
};

/* The record is valid during the call alone. */
typedef void record_sink(void *context, const struct record *record);

/* A record with no bytes. It borrows the texts. */
struct record record_event(enum record_kind kind, usec time, const char *meaning,
                           const char *warning);
/* One block, for free(). */
struct record *record_copy(const struct record *record);
bool record_is_sent(const struct record *record);
