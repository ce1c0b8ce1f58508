#include "ui/feed_reader.h"

#include <stdlib.h>
#include <string.h>

#include "ui/app.h"
#include "ui/recording.h"
#include "ui/setup.h"

#define CLOCK_TICK (200 * MILLISECOND)
#define AGE_TICK SECOND
#define HASH_START UINT64_C(14695981039346656037)

enum {
    MAX_AT_ONCE = 512 /* so that a flood leaves time for keys */
};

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

static uint64_t looks_of(const struct app *app, const struct cell *power)
{
    const struct state *state = app->state;
    uint64_t hash = mix(mix(HASH_START, state->health), (uint64_t)app->header.round_trip);
    hash = mix_text(mix_text(mix_text(hash, state->problem_text), state->address), power->text);
    for (size_t i = 0; i < state->model->control_count; i++) {
        const struct reading *reading = &state->readings[i];
        hash = mix(hash, reading->status);
        if (reading->has_value)
            hash = mix(mix_text(hash, reading->value.text),
                       state_looks_stale(state, &state->model->controls[i], app->now));
    }
    return hash;
}

static void take_items(struct app *app)
{
    struct feed *feed = app->connection->feed;
    struct feed_item item;
    for (size_t count = 0; count < MAX_AT_ONCE && feed_take(feed, &item); count++) {
        if (item.record) {
            /* Each try that fails ends in one, though the state may look the same. */
            app->has_asked_password &= item.record->kind != RECORD_LINK_DOWN;
            if (app->mode == MODE_LIVE)
                orders_take_record(app, item.record);
            trace_add(app, item.record);
            continue;
        }
        feed_state(feed, app->live_state);
        orders_take_result(app, item.result);
        undo_take_result(app, item.result);
        free(item.result);
    }
    feed_state(feed, app->live_state);
}

void feed_reader_run(struct app *app)
{
    const struct state *state = app->state;
    app->now = clock_now();
    take_items(app);
    undo_advance(app);
    recording_check(app);
    setup_check_password(app);
    header_update(&app->header, state, app->now);

    struct cell power = panel_power(state, app->now);
    bool has_clock = strchr(power.text, ':') != NULL;
    app->feed_reader.due_at = app->now + (has_clock ? CLOCK_TICK : AGE_TICK);
    uint64_t looks = looks_of(app, &power);
    if (looks == app->feed_reader.looks)
        return;
    app->feed_reader.looks = looks;
    app->needs_draw = true;
    if (app->mode == MODE_LIVE) {
        app->keypad.count = buttons_make(app->keypad.buttons, MAX_BUTTONS, state);
        settings_update(&app->settings, state);
    }
    screen_settle(app);
}

void feed_reader_watch_shown(struct app *app)
{
    if (!app->state || app->mode != MODE_LIVE)
        return;
    const struct settings *settings = &app->settings;
    const struct control **shown = xcalloc(settings->count + MAX_BUTTONS, sizeof(void *));
    size_t count = 0;
    for (size_t i = 0; screen_shows(app, PANE_SETTINGS) && i < settings->shown_count; i++)
        shown[count++] = settings->controls[settings->first_shown + i];
    for (size_t i = 0; screen_shows(app, PANE_KEYPAD) && i < app->keypad.count; i++) {
        const struct control *function = button_switch(&app->keypad.buttons[i]);
        if (function)
            shown[count++] = function;
    }
    uint64_t watched = 0;
    for (size_t i = 0; i < count; i++)
        watched = mix(watched, shown[i]->index + 1);
    if (watched != app->feed_reader.watched)
        session_watch(app->connection->session, shown, count);
    app->feed_reader.watched = watched;
    free(shown);
}
