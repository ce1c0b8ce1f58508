#include "session/feed.h"

#include <stdlib.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/wakeup.h"

/* A smaller change between the two clocks is only the error of reading them. */
#define MIN_CLOCK_STEP (500 * MILLISECOND)

enum {
    FIRST_CAPACITY = 32,
    CAPACITY = 64 * FIRST_CAPACITY,
    MAX_HELD = 20000, /* endless noise must not fill the memory */
};

struct feed {
    pthread_mutex_t lock;
    struct wakeup wakeup;
    bool is_signalled;
    struct feed_item *items; /* a ring, which grows up to CAPACITY */
    size_t capacity;
    size_t first;
    size_t count;
    size_t lost; /* records dropped from a full ring, of which the reader has not been told */
    usec lost_at;
    usec wall_offset;
    struct state *state;  /* NULL until one is posted */
    struct record **held; /* NULL unless records are held back from the capture */
    size_t held_count;

    /* Held to wait for the capture or to replace it, so never by a poster. Taken before `lock`. */
    pthread_mutex_t capture_lock;
    /* These two change only under both locks. */
    struct capture *capture;            /* may be NULL */
    enum capture_health capture_health; /* as last reported */
    struct error capture_failure;       /* empty once it has been taken */
    uint64_t pushed;                    /* items since the start */
    uint64_t flushed;                   /* `pushed` when the capture was last flushed */
};

struct feed *feed_new(void)
{
    struct feed *feed = xcalloc(1, sizeof *feed);
    pthread_mutex_init(&feed->lock, NULL);
    pthread_mutex_init(&feed->capture_lock, NULL);
    wakeup_open(&feed->wakeup);
    return feed;
}

static struct feed_item *item_at(struct feed *feed, size_t index)
{
    return &feed->items[(feed->first + index) % feed->capacity];
}

static struct feed_item pop(struct feed *feed)
{
    struct feed_item item = *item_at(feed, 0);
    feed->first = (feed->first + 1) % feed->capacity;
    feed->count--;
    return item;
}

static bool is_capturing(const struct feed *feed)
{
    return feed->capture && feed->capture_health != CAPTURE_FAILED;
}

void feed_free(struct feed *feed)
{
    if (!feed)
        return;
    for (size_t i = 0; i < feed->count; i++) {
        free(item_at(feed, i)->record);
        free(item_at(feed, i)->result);
    }
    capture_close(feed->capture, NULL);
    wakeup_close(&feed->wakeup);
    pthread_mutex_destroy(&feed->lock);
    pthread_mutex_destroy(&feed->capture_lock);
    state_free(feed->state);
    free(feed->items);
    free(feed);
}

/* Unlocks first, or the reader would wake only to wait for the lock. */
static void unlock_and_signal(struct feed *feed, bool has_news)
{
    bool must_signal = has_news && !feed->is_signalled;
    feed->is_signalled |= has_news;
    pthread_mutex_unlock(&feed->lock);
    if (must_signal)
        wakeup_signal(&feed->wakeup);
}

/* Drops the oldest record. Results are kept if possible, since somebody may be waiting for one. */
static void make_room(struct feed *feed)
{
    size_t victim = 0;
    while (victim < CAPACITY - 1 && !item_at(feed, victim)->record)
        victim++;
    struct feed_item item = *item_at(feed, victim);
    for (; victim > 0; victim--)
        *item_at(feed, victim) = *item_at(feed, victim - 1);
    pop(feed);
    if (item.record) {
        feed->lost++;
        feed->lost_at = item.record->time;
    }
    free(item.record);
    free(item.result);
}

static void grow(struct feed *feed)
{
    size_t capacity = feed->capacity > 0 ? 2 * feed->capacity : FIRST_CAPACITY;
    struct feed_item *items = xcalloc(capacity, sizeof *items);
    for (size_t i = 0; i < feed->count; i++)
        items[i] = *item_at(feed, i);
    free(feed->items);
    feed->items = items;
    feed->capacity = capacity;
    feed->first = 0;
}

static void push(struct feed *feed, struct feed_item item)
{
    if (feed->count == CAPACITY)
        make_room(feed);
    else if (feed->count == feed->capacity)
        grow(feed);
    *item_at(feed, feed->count++) = item;
    feed->pushed++;
}

/* Keeps one offset until the wall clock is set, so that the gaps in a capture are exact. */
static usec wall_time(struct feed *feed, usec moment)
{
    usec offset = clock_to_wall(0);
    if (llabs(offset - feed->wall_offset) > MIN_CLOCK_STEP)
        feed->wall_offset = offset;
    return moment + feed->wall_offset;
}

static void hold(struct feed *feed, const struct record *record)
{
    struct record last =
        record_event(RECORD_NOTICE, record->time, "", "too many frames; the rest is left out");
    if (feed->held_count == MAX_HELD)
        return;
    feed->held[feed->held_count] = record_copy(feed->held_count + 1 < MAX_HELD ? record : &last);
    feed->held_count++;
}

void feed_post_record(void *context, const struct record *record)
{
    struct feed *feed = context;
    struct record *copy = record_copy(record);
    pthread_mutex_lock(&feed->lock);
    copy->time = wall_time(feed, record->time);
    if (feed->held)
        hold(feed, copy);
    else if (is_capturing(feed))
        capture_append(feed->capture, copy);
    push(feed, (struct feed_item){.record = copy});
    unlock_and_signal(feed, !record->is_routine);
}

void feed_post_text(struct feed *feed, enum record_kind kind, const char *text)
{
    LOCAL_BUFFER(safe);
    escape_unprintable(&safe, span_of(text));
    struct record record = record_event(kind, clock_now(), buffer_text(&safe), "");
    feed_post_record(feed, &record);
}

void feed_post_result(struct feed *feed, const struct order_result *result)
{
    struct order_result *copy = xcalloc(1, sizeof *copy);
    *copy = *result;
    pthread_mutex_lock(&feed->lock);
    push(feed, (struct feed_item){.result = copy});
    unlock_and_signal(feed, true);
}

void feed_post_state(struct feed *feed, const struct state *state)
{
    pthread_mutex_lock(&feed->lock);
    if (!feed->state)
        feed->state = state_new(state->model);
    bool has_changed = feed->state->version != state->version;
    if (has_changed)
        state_copy(feed->state, state);
    unlock_and_signal(feed, has_changed || feed->count > 0);
}

int feed_descriptor(const struct feed *feed)
{
    return feed->wakeup.read_fd;
}

static struct feed_item notice_of_loss(struct feed *feed)
{
    char text[96];
    text_format(text, sizeof text, "%zu frames came faster than they could be shown", feed->lost);
    struct record notice = record_event(RECORD_NOTICE, feed->lost_at, "", text);
    feed->lost = 0;
    return (struct feed_item){.record = record_copy(&notice)};
}

/* Waits until the next item is in the file, so that a program that is killed has captured all
 * that it showed. Releases `lock` meanwhile. */
static void flush_capture(struct feed *feed)
{
    uint64_t pushed = feed->pushed;
    if (!is_capturing(feed) || feed->count == 0 || pushed - feed->count < feed->flushed)
        return;
    pthread_mutex_unlock(&feed->lock);
    capture_flush(feed->capture);
    pthread_mutex_lock(&feed->lock);
    feed->flushed = pushed;
}

/* Says in the trace when the capture has failed, or has begun to lose records. */
static void check_capture(struct feed *feed)
{
    struct error error;
    enum capture_health before = feed->capture_health;
    if (is_capturing(feed))
        feed->capture_health = capture_check(feed->capture, &error);
    if (feed->capture_health == before || feed->capture_health == CAPTURE_WRITING)
        return;
    bool has_failed = feed->capture_health == CAPTURE_FAILED;
    if (has_failed)
        feed->capture_failure = error;
    struct record notice = record_event(RECORD_NOTICE, clock_to_wall(clock_now()),
                                        has_failed ? "capture stopped" : "", error.message);
    push(feed, (struct feed_item){.record = record_copy(&notice)});
}

bool feed_take(struct feed *feed, struct feed_item *item)
{
    pthread_mutex_lock(&feed->capture_lock);
    pthread_mutex_lock(&feed->lock);
    flush_capture(feed);
    check_capture(feed);
    pthread_mutex_unlock(&feed->capture_lock);
    bool has_item = feed->count > 0;
    if (has_item) {
        *item = feed->lost > 0 ? notice_of_loss(feed) : pop(feed);
    } else {
        /* Even when not signalled: a signal may land after its item has been taken. */
        wakeup_drain(&feed->wakeup);
        feed->is_signalled = false;
    }
    pthread_mutex_unlock(&feed->lock);
    return has_item;
}

bool feed_state(struct feed *feed, struct state *state)
{
    pthread_mutex_lock(&feed->lock);
    bool has_changed = feed->state && state->version != feed->state->version;
    if (has_changed)
        state_copy(state, feed->state);
    pthread_mutex_unlock(&feed->lock);
    return has_changed;
}

/* Returns the old one, which the caller closes outside the lock. */
static struct capture *replace_capture(struct feed *feed, struct capture *capture)
{
    pthread_mutex_lock(&feed->capture_lock);
    pthread_mutex_lock(&feed->lock);
    struct capture *old = feed->capture;
    feed->capture = capture;
    feed->capture_health = CAPTURE_WRITING;
    feed->flushed = 0;
    for (size_t i = 0; capture && i < feed->count; i++) {
        if (item_at(feed, i)->record)
            capture_append(capture, item_at(feed, i)->record);
    }
    unlock_and_signal(feed, feed->count > 0);
    pthread_mutex_unlock(&feed->capture_lock);
    return old;
}

void feed_set_capture(struct feed *feed, struct capture *capture)
{
    capture_close(replace_capture(feed, capture), NULL);
}

void feed_start_capture_part(struct feed *feed, const char *header)
{
    pthread_mutex_lock(&feed->lock);
    if (is_capturing(feed))
        capture_start_part(feed->capture, header);
    pthread_mutex_unlock(&feed->lock);
}

bool feed_end_capture(struct feed *feed, struct error *error)
{
    return capture_close(replace_capture(feed, NULL), error);
}

bool feed_take_capture_failure(struct feed *feed, struct error *error)
{
    pthread_mutex_lock(&feed->lock);
    bool has_failed = *feed->capture_failure.message != '\0';
    if (has_failed)
        *error = feed->capture_failure;
    *feed->capture_failure.message = '\0';
    pthread_mutex_unlock(&feed->lock);
    return has_failed;
}

void feed_hold_records(struct feed *feed)
{
    pthread_mutex_lock(&feed->lock);
    feed->held = xcalloc(MAX_HELD, sizeof(void *));
    pthread_mutex_unlock(&feed->lock);
}

size_t feed_held_count(struct feed *feed)
{
    pthread_mutex_lock(&feed->lock);
    size_t count = feed->held_count;
    pthread_mutex_unlock(&feed->lock);
    return count;
}

bool feed_release_records(struct feed *feed, record_editor *edit, void *context)
{
    pthread_mutex_lock(&feed->lock);
    bool is_captured = is_capturing(feed);
    edit(context, feed->held, feed->held_count);
    for (size_t i = 0; i < feed->held_count; i++) {
        if (is_captured)
            capture_append(feed->capture, feed->held[i]);
        free(feed->held[i]);
    }
    free(feed->held);
    feed->held = NULL;
    feed->held_count = 0;
    pthread_mutex_unlock(&feed->lock);
    return is_captured;
}
