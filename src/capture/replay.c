#include "capture/replay.h"

#include <stdlib.h>
#include <string.h>

#include "capture/playback.h"

enum {
    CHECKPOINT_INTERVAL = 8192,
    RECENT_COUNT = 16384,
};

/* A copy of the tracker, so that the state at a record is found without playing from the start. */
struct checkpoint {
    size_t played; /* how many records lie behind it */
    const struct model *model;
    struct tracker *tracker; /* NULL for a new one */
};

struct replay {
    struct capture_models models;
    struct arena arena;
    struct record *records;
    size_t capacity;
    size_t count;
    struct span recent[RECENT_COUNT]; /* by hash, so that repeated polls share their memory */
    struct checkpoint *checkpoints;
    size_t checkpoint_count;
    struct checkpoint cursor;
    struct state *state;         /* of replay_model() */
    struct state *nothing_known; /* for the parts of a capture that have another model */
};

static struct span intern(struct replay *replay, struct span bytes)
{
    size_t hash = 0;
    for (size_t i = 0; i < bytes.size; i++)
        hash = hash * 31 + bytes.data[i];
    struct span *kept = &replay->recent[hash % RECENT_COUNT];
    if (!kept->data || !span_equal(*kept, bytes))
        *kept = arena_span(&replay->arena, bytes);
    return *kept;
}

static const char *intern_text(struct replay *replay, const char *text)
{
    return (const char *)intern(replay, (struct span){(const uint8_t *)text, strlen(text) + 1})
        .data;
}

static void add_checkpoint(struct replay *replay, const struct tracker *tracker,
                           struct tracker *copy)
{
    *ARENA_PUSH(&replay->arena, replay->checkpoints, replay->checkpoint_count) =
        (struct checkpoint){replay->count, tracker_state(tracker)->model, copy};
}

static void on_begin(void *context, const struct tracker *tracker)
{
    add_checkpoint(context, tracker, NULL);
}

/* A poll that went wrong must be shown whole, so its earlier records stop being routine too. */
static void unmark_routine(struct replay *replay, uint64_t exchange)
{
    for (size_t i = replay->count; i-- > 0;) {
        struct record *record = &replay->records[i];
        if (record->exchange == 0)
            continue;
        if (record->exchange != exchange || !record->is_routine)
            return;
        record->is_routine = false;
    }
}

static void on_record(void *context, const struct record *record, const struct tracker *tracker)
{
    struct replay *replay = context;
    if (record->exchange > 0 && !record->is_routine)
        unmark_routine(replay, record->exchange);
    if (replay->count == replay->capacity) {
        replay->capacity = replay->capacity * 2 + 1;
        replay->records = xreallocarray(replay->records, replay->capacity, sizeof *record);
    }
    struct record *kept = &replay->records[replay->count++];
    *kept = *record;
    kept->bytes = record->bytes.size > 0 ? intern(replay, record->bytes) : span_of("");
    kept->meaning = intern_text(replay, record->meaning);
    kept->warning = intern_text(replay, record->warning);
    if (replay->count % CHECKPOINT_INTERVAL == 0)
        add_checkpoint(replay, tracker, tracker_clone(tracker));
}

const struct model *replay_model(const struct replay *replay)
{
    return replay->models.items[0].model;
}

struct replay *replay_open(const struct model *model, const struct overrides *overrides,
                           const char *path, struct error *error)
{
    struct replay *replay = xcalloc(1, sizeof *replay);
    struct playback_listener listener = {.begin = on_begin, .record = on_record, .context = replay};
    replay->models = (struct capture_models){model, overrides, .capture_path = path};
    if (playback_run(&replay->models, &listener, error) &&
        (replay->count > 0 || error_set(error, "%s holds no frames", path))) {
        replay->state = state_new(replay_model(replay));
        replay->nothing_known = state_new(replay_model(replay));
        return replay;
    }
    replay_close(replay);
    return NULL;
}

void replay_close(struct replay *replay)
{
    for (size_t i = 0; i < replay->checkpoint_count; i++)
        tracker_free(replay->checkpoints[i].tracker);
    tracker_free(replay->cursor.tracker);
    capture_models_free(&replay->models);
    free(replay->records);
    arena_free(&replay->arena);
    state_free(replay->state);
    state_free(replay->nothing_known);
    free(replay);
}

size_t replay_count(const struct replay *replay)
{
    return replay->count;
}

const struct record *replay_record(const struct replay *replay, size_t index)
{
    return &replay->records[index];
}

static void play_through(struct replay *replay, size_t index)
{
    struct checkpoint *cursor = &replay->cursor;
    const struct checkpoint *start = &replay->checkpoints[replay->checkpoint_count - 1];
    while (start->played > index)
        start--;
    if (cursor->played <= start->played || cursor->played > index + 1) {
        tracker_free(cursor->tracker);
        *cursor = *start;
        cursor->tracker =
            start->tracker ? tracker_clone(start->tracker) : tracker_new(start->model, NULL, NULL);
    }
    while (cursor->played <= index)
        playback_feed_tracker(cursor->tracker, &replay->records[cursor->played++]);
}

/* Each header has its own copy of the model, but the screen compares pointers into the first. */
static void copy_to_model(struct state *to, const struct state *from)
{
    const struct model *model = to->model;
    state_copy(to, from);
    to->model = model;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        const struct choice *choice = state_reading(to, control)->value.choice;
        if (choice)
            state_edit_reading(to, control)->value.choice = control_choice(control, choice->word);
    }
}

const struct state *replay_state(struct replay *replay, size_t index)
{
    const struct model *shown = replay->state->model;
    play_through(replay, index < replay->count ? index : replay->count - 1);
    const struct state *state = tracker_state(replay->cursor.tracker);
    if (strcmp(state->model->id, shown->id) != 0 ||
        state->model->control_count != shown->control_count)
        return replay->nothing_known;
    copy_to_model(replay->state, state);
    replay->state->version = index + 1;
    return replay->state;
}
