/* Carries records, results and the latest state from the thread that owns a link to the one that
 * shows them, and passes each record to the capture. Any thread may call these. Unlike a mailbox,
 * it never makes the poster wait: when the reader falls far behind, it drops old records. */
#pragma once

#include "capture/writer.h"
#include "engine/order.h"
#include "protocol/state.h"

struct feed;

/* One of the two is set. The taker frees it with free(). */
struct feed_item {
    struct record *record;
    struct order_result *result;
};

struct feed *feed_new(void);
void feed_free(struct feed *feed);

/* A record_sink with the feed as its context. Takes records on the clock of clock_now(), and gives
 * each to the capture first. A routine one does not wake the reader until feed_post_state(). */
void feed_post_record(void *context, const struct record *record);
/* A note or a notice, stamped now. Makes the text printable. */
void feed_post_text(struct feed *feed, enum record_kind kind, const char *text);
void feed_post_result(struct feed *feed, const struct order_result *result);
/* Cheap when the state has not changed. */
void feed_post_state(struct feed *feed, const struct state *state);

/* Readable while there may be something new; feed_take() returning false resets it. */
int feed_descriptor(const struct feed *feed);
/* A reader that falls far behind loses the oldest records, and is told so by a notice. A record
 * is in the capture before it is taken, unless the file is slow. */
bool feed_take(struct feed *feed, struct feed_item *item);
/* Brings `state` up to date. False if it already was. Take the items first, so that the state is
 * at least as new as they are. */
bool feed_state(struct feed *feed, struct state *state);

/* Takes over `capture`, and writes to it the records that have not been taken yet. The caller may
 * have written the earlier ones. NULL stops capturing. */
void feed_set_capture(struct feed *feed, struct capture *capture);
/* If there is a capture, the records that are posted from now on belong to this header. */
void feed_start_capture_part(struct feed *feed, const char *header);
/* Stops capturing. False unless all of it is in the file already. */
bool feed_end_capture(struct feed *feed, struct error *error);
/* True once after feed_take() has found that the capture has failed. The trace says so too. */
bool feed_take_capture_failure(struct feed *feed, struct error *error);

/* Keeps the records from now on out of the capture, until they are released. They are shown as
 * usual. One holder at a time. */
void feed_hold_records(struct feed *feed);
size_t feed_held_count(struct feed *feed);
/* It may replace a record with another from record_copy(), and must not call the feed. */
typedef void record_editor(void *context, struct record **records, size_t count);
/* Gives them to `edit`, and then to the capture. False if there is none. */
bool feed_release_records(struct feed *feed, record_editor *edit, void *context);
