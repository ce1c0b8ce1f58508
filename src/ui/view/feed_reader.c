#include "ui/view/feed_reader.h"

#include <stdlib.h>

#include "ui/view/view.h"

#define CLOCK_TICK (200 * MILLISECOND)
#define AGE_TICK SECOND
#define MEAN_PERIOD (10 * SECOND)
#define MIN_CHANGE (5 * MILLISECOND)
#define HASH_START UINT64_C(14695981039346656037)

enum {
    MAX_AT_ONCE = 512 /* so that a flood leaves time for keys */
};

/* FNV-1a. */
static uint64_t mix(uint64_t hash, uint64_t value)
{
    return (hash ^ value) * UINT64_C(1099511628211);
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
    do
        hash = mix(hash, (uint8_t)*text);
    while (*text++);
    return hash;
}

static uint64_t hash_state(const struct view *view, const struct cell *power)
{
    const struct state *state = view->projector.state;
    uint64_t hash =
        mix(mix(HASH_START, state->health), (uint64_t)view->feed_reader.mean_round_trip);
    hash = mix_text(mix_text(mix_text(hash, state->problem_text), state->address), power->text);
    for (size_t i = 0; i < state->model->control_count; i++) {
        const struct reading *reading = state_reading(state, &state->model->controls[i]);
        hash = mix(hash, reading->status);
        if (reading->has_value || reading->status == READING_UNLISTED)
            hash = mix(mix_text(hash, reading->value.text),
                       state_looks_stale(state, &state->model->controls[i], view->projector.now));
    }
    return hash;
}

void feed_reader_take_items(struct view *view)
{
    struct feed *feed = view->projector.connection->feed;
    struct feed_item item;
    for (size_t count = 0; count < MAX_AT_ONCE && feed_take(feed, &item); count++) {
        if (item.record) {
            /* A second wrong password leaves the state as it was, but adds this record. */
            view->password_prompt.has_asked &= item.record->kind != RECORD_LINK_DOWN;
            if (view->projector.mode == MODE_LIVE)
                orders_take_record(&view->projector, item.record);
            repeat_take_record(&view->projector, item.record);
            trace_add(&view->panes[PANE_TRACE], item.record);
            continue;
        }
        feed_state(feed, view->live_state);
        orders_take_result(&view->projector, item.result);
        repeat_take_result(&view->projector, item.result);
        undo_take_result(&view->projector, item.result);
        free(item.result);
    }
    feed_state(feed, view->live_state);
    round_trips_follow(&view->projector.round_trips, view->live_state, view->projector.now);
}

static void update_round_trip(struct feed_reader *reader, const struct state *state, usec now)
{
    const struct tally *tally = &state->tally;
    bool is_first = reader->counted.answers == 0;
    if (tally->answers <= reader->counted.answers ||
        (!is_first && now < reader->counted_at + MEAN_PERIOD))
        return;
    usec mean = (tally->total_round_trip - reader->counted.total_round_trip) /
                (usec)(tally->answers - reader->counted.answers);
    if (is_first ||
        llabs(mean - reader->mean_round_trip) > MIN_CHANGE + reader->mean_round_trip / 3)
        reader->mean_round_trip = mean;
    reader->counted = *tally;
    reader->counted_at = now;
}

bool feed_reader_sees_change(struct view *view)
{
    struct feed_reader *reader = &view->feed_reader;
    const struct ui_projector *projector = &view->projector;
    struct cell power = panel_power(projector->state, projector->now);
    uint64_t old_hash = reader->state_hash;
    update_round_trip(reader, projector->state, projector->now);
    reader->due_at = projector->now + (power.has_clock ? CLOCK_TICK : AGE_TICK);
    reader->state_hash = hash_state(view, &power);
    return reader->state_hash != old_hash;
}

void feed_reader_watch_shown(struct view *view)
{
    struct ui_projector *projector = &view->projector;
    if (!projector->is_shown)
        return;
    const struct model *model = projector->state->model;
    const struct control **shown = xcalloc(model->control_count, sizeof(void *));
    size_t count = 0;
    uint64_t hash = 0;
    for (size_t i = 0; i < model->control_count; i++) {
        if (projector->is_shown[i]) {
            shown[count++] = &model->controls[i];
            hash = mix(hash, i + 1);
        }
        projector->is_shown[i] = false;
    }
    if (hash != view->feed_reader.watched_hash)
        session_watch(projector->connection->session, shown, count);
    view->feed_reader.watched_hash = hash;
    free(shown);
}
