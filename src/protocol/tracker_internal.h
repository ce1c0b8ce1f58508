/* The inside of a tracker, shared by tracker.c and the watch_*.c files. */
#ifndef PROTOCOL_TRACKER_INTERNAL_H
#define PROTOCOL_TRACKER_INTERNAL_H

#include "output/mistake_cache.h"
#include "protocol/masker.h"
#include "protocol/peer_behaviour.h"

/* Whether something on the link sends our own bytes back, ahead of the unit's reply. */
enum echo {
    ECHO_UNKNOWN,
    ECHO_ABSENT,
    ECHO_PRESENT,
};

/* What is needed only while an exchange lasts. */
struct pending {
    struct frame request; /* its body, secrets and all */
    size_t frame_size;
    usec deadline;
    bool is_routine;
    bool switches_on;
    bool saw_echo;
    bool saw_garbage;
    bool saw_corrupt;
    usec doubt_expires_at; /* LONG_AGO unless a frame was ambiguous */
};

/* What shows that the peer hangs up after each answer. */
struct hang_ups {
    unsigned answers;           /* on this connection, whether they were trusted or not */
    uint64_t answered_exchange; /* by the last of them */
    unsigned count;             /* since a connection last carried several answers */
};

struct tracker {
    const struct model *model;
    struct state *state;
    record_sink *sink;
    void *sink_context;

    struct framer framers[2]; /* by enum wire_side */
    struct masker masker;
    struct mistake_cache memo;
    struct exchange exchange;
    struct pending pending;
    struct unanswered unanswered;
    struct hang_ups hang_ups;
    struct peer_behaviour peer;

    enum echo echo;
    struct unanswered_request echoed_write; /* the last write, if one echo alone acknowledged it */
    unsigned replies_without_echo;
    unsigned misses_in_a_row;
    bool pads_values;
    usec gap_starts_at;
    usec prompt_due_by;
    usec noise_began_at; /* when bytes last started to arrive after a quiet gap */

    /* The record being made. */
    struct buffer meaning;
    struct buffer warning;
};

/* `error_at` is as a record's parity_error_at. */
void track_request(struct tracker *tracker, struct span frame, size_t error_at, bool may_be_poll,
                   usec now);
void track_reply(struct tracker *tracker, struct span frame, usec now);
void track_damaged_reply(struct tracker *tracker, struct span frame, size_t error_at, usec now);
void track_flag_parity_error(struct tracker *tracker, struct record *record, size_t error_at);
struct unanswered_request track_current_request(const struct tracker *tracker, usec expires_at);
void track_leave_unanswered(struct tracker *tracker, usec expires_at);
/* Ends the pending exchange, which got no answer, and leaves its reply owed. */
void track_give_up(struct tracker *tracker, enum exchange_result result, usec now);
void track_end_exchange(struct tracker *tracker, enum exchange_result result, usec now);
void track_time_out(struct tracker *tracker);
void track_set_health(struct tracker *tracker, enum health health);
/* Sends `record` to the sink with the meaning and the warning gathered so far. */
void track_emit(struct tracker *tracker, struct record record);

#endif
