/* Watches the frames of one link: pairs requests with replies, keeps the projector's known state,
 * raises warnings and makes the trace's records. The engine, the tap and the decoder all use it.
 *
 * It does no I/O and reads no clock. It belongs to one thread. */
#ifndef TRACE_WATCHER_H
#define TRACE_WATCHER_H

#include "trace/owed.h"
#include "trace/record.h"
#include "trace/state.h"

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
};

/* The unit itself replied, if only to say no. */
bool exchange_was_answered(const struct exchange *exchange);

struct watcher;

/* `sink` may be NULL. The model must outlive the watcher. */
struct watcher *watcher_new(const struct model *model, record_sink *sink, void *context);
/* One that goes on from the same point, with a sink of its own. */
struct watcher *watcher_clone(const struct watcher *watcher, record_sink *sink, void *context);
void watcher_free(struct watcher *watcher);

/* What projcon itself wrote, whole. A poll's records are routine until it brings news. */
void watcher_sent(struct watcher *watcher, struct span bytes, bool is_poll, usec now);
/* Bytes as they pass, in pieces of any size. Somebody else's reads count as polls. */
void watcher_bytes(struct watcher *watcher, enum wire_side side, struct span bytes, usec now);
/* The next byte from that side has a parity error. Its frame is flagged, and is not decoded. */
void watcher_parity_error(struct watcher *watcher, enum wire_side side);
/* One frame of at most FRAME_MAX bytes, as a capture holds it. */
void watcher_frame(struct watcher *watcher, enum wire_side side, struct span frame, usec now);
/* The same for a RECORD_SENT or RECORD_RECEIVED, which may have had a parity error. */
void watcher_record(struct watcher *watcher, const struct record *record);
/* Any event of the link to the projector, its data included. */
void watcher_link_event(struct watcher *watcher, const struct link_event *event);
void watcher_set_address(struct watcher *watcher, const struct address *address);
/* Nobody is keeping the values fresh any more. */
void watcher_doubt_values(struct watcher *watcher);

/* Call it by watcher_deadline(): it ends waits that have run out. */
void watcher_tick(struct watcher *watcher, usec now);
usec watcher_deadline(const struct watcher *watcher);
/* Shows any partial frames now, as when the link is about to be closed. */
void watcher_flush(struct watcher *watcher);

const struct state *watcher_state(const struct watcher *watcher);
/* The current one, or else the last. */
const struct exchange *watcher_exchange(const struct watcher *watcher);
const struct owed *watcher_owed(const struct watcher *watcher);
/* When the next request may go out without breaking the model's rules. NEVER during an exchange. */
usec watcher_ready_at(const struct watcher *watcher);

#endif
