/* Follows the frames of one link: pairs requests with replies, keeps the projector's known state,
 * and tells an observer what each frame was. The engine, the tap and the decoder all use it.
 *
 * It does no I/O and reads no clock. It belongs to one thread. */
#pragma once

#include "protocol/observation.h"
#include "protocol/unanswered.h"

enum exchange_result {
    EXCHANGE_PENDING,
    EXCHANGE_VALUES,
    EXCHANGE_ACK,
    EXCHANGE_NO_REPLY_DUE,
    EXCHANGE_REFUSED,
    EXCHANGE_EMPTY, /* the unit repeated the request and added nothing */
    EXCHANGE_CORRUPT,
    EXCHANGE_AMBIGUOUS, /* what came may have answered an earlier request */
    EXCHANGE_SILENT,
    EXCHANGE_CUT_OFF, /* by the link's end or by the next request */
};

/* One request and what became of it. */
struct exchange {
    uint64_t id;                   /* 0 before the first */
    const struct command *command; /* NULL for bytes that the model does not know */
    enum exchange_result result;
    const char *refusal;
    usec sent_at;
    usec ended_at;
    bool needs_new_connection; /* the peer would not answer another request on this one */
};

/* The unit itself replied, if only to say no. */
bool exchange_was_answered(const struct exchange *exchange);

struct tracker;

/* `observer` may be NULL. The model must outlive the tracker. */
struct tracker *tracker_new(const struct model *model, const struct observer *observer,
                            void *context);
/* One that goes on from the same point, without an observer. */
struct tracker *tracker_clone(const struct tracker *tracker);
void tracker_free(struct tracker *tracker);

/* What projcon itself wrote, whole. A poll's records are routine unless a value has changed. */
void tracker_sent(struct tracker *tracker, struct span bytes, bool is_poll, usec now);
/* Bytes as they pass, in pieces of any size. Somebody else's reads count as polls. */
void tracker_bytes(struct tracker *tracker, enum wire_side side, struct span bytes, usec now);
/* The next byte from that side has a parity error. Its frame is flagged, and is not decoded. */
void tracker_parity_error(struct tracker *tracker, enum wire_side side);
/* One whole frame as a capture holds it: a RECORD_SENT or RECORD_RECEIVED. */
void tracker_record(struct tracker *tracker, const struct record *record);
/* Any event of the link to the projector, its data included. */
void tracker_link_event(struct tracker *tracker, const struct link_event *event);
void tracker_set_address(struct tracker *tracker, const struct address *address);
/* The unit refused a read of `control`, but another request may still bring its value. */
void tracker_forget_refusal(struct tracker *tracker, const struct control *control);
/* The model has another line or terminator now, so the link has to prove itself again. */
void tracker_line_changed(struct tracker *tracker, usec now);
/* Frees the line of a slow write, if one is out. The unit may stay silent until it has finished. */
void tracker_stop_waiting(struct tracker *tracker, usec now);
/* Marks every value as stale, for when polling stops. */
void tracker_mark_all_stale(struct tracker *tracker);

/* Call it by tracker_deadline(): it ends overdue exchanges and partial frames. */
void tracker_tick(struct tracker *tracker, usec now);
usec tracker_deadline(const struct tracker *tracker);
/* Ends any partial frames now, as when the link is about to be closed. */
void tracker_flush(struct tracker *tracker);

const struct state *tracker_state(const struct tracker *tracker);
/* The current one, or else the last. */
const struct exchange *tracker_exchange(const struct tracker *tracker);
const struct unanswered *tracker_unanswered(const struct tracker *tracker);
/* When the next request may go out without breaking the model's rules, or meeting a connection that
 * is about to close. NEVER during an exchange. */
usec tracker_ready_at(const struct tracker *tracker, bool is_repeatable);
