/* `decode --bytes`: reads pasted text in each notation that fits, and explains it by each model. */
#include "commands/decode.h"

#include <string.h>

#include "base/escape.h"
#include "base/notation/notation.h"
#include "model/catalog.h"
#include "model/secret.h"
#include "output/explain_bytes.h"
#include "output/json.h"
#include "output/trace_layout.h"

/* One way to read the text as bytes, and what the models make of those. */
struct byte_reading {
    const char *how;
    bool is_plausible;
    struct record whole;              /* its bytes, masked */
    struct explanation *explanations; /* one for each model, best first */
    size_t count;
};

struct byte_readings {
    struct byte_reading items[MAX_INTERPRETATIONS];
    size_t count;
    const struct byte_reading *best;
    bool has_odd_hex;
    struct arena arena;
};

static void insert_by_score(struct byte_reading *reading, struct explanation explanation,
                            struct arena *arena)
{
    *ARENA_PUSH(arena, reading->explanations, reading->count) = explanation;
    for (size_t i = reading->count - 1;
         i > 0 && reading->explanations[i - 1].score < explanation.score; i--) {
        reading->explanations[i] = reading->explanations[i - 1];
        reading->explanations[i - 1] = explanation;
    }
}

static struct byte_reading try_models(const struct interpretation *interpretation,
                                      const struct model *const *models, size_t count,
                                      struct arena *arena)
{
    struct span bytes = buffer_span(&interpretation->bytes);
    uint8_t *masked = memcpy(arena_array(arena, bytes.size, 1), bytes.data, bytes.size);
    struct byte_reading reading = {.how = interpretation->how,
                                   .is_plausible = interpretation->is_plausible,
                                   .whole = record_event(RECORD_SENT, 0, "", "")};
    reading.whole.bytes = (struct span){masked, bytes.size};
    for (size_t i = 0; i < count; i++)
        reading.whole.is_masked |= secret_mask(models[i], masked, bytes.size);
    for (size_t i = 0; i < count; i++) {
        const struct model *model = models[i];
        /* A model with secrets needs the real bytes, and masks them itself. Any other would show
         * the password, so it gets the masked ones. */
        struct span shown = model->secrets.count > 0 ? bytes : reading.whole.bytes;
        if (model->command_count > 0 || count == 1)
            insert_by_score(&reading, explain_bytes(model, shown, arena), arena);
    }
    return reading;
}

/* An unlikely notation is considered only if a model understands the bytes that it gives. */
static bool is_considered(const struct byte_reading *reading)
{
    return reading->is_plausible || reading->explanations[0].fit > FIT_MISTAKE;
}

static bool read_text(struct byte_readings *readings, const char *text,
                      const struct model *const *models, size_t count, struct error *error)
{
    struct interpretations all;
    bool ok = notation_read(&all, text, error);
    readings->has_odd_hex = all.has_odd_hex;
    for (size_t i = 0; ok && i < all.count; i++) {
        struct byte_reading *reading = &readings->items[readings->count++];
        *reading = try_models(&all.items[i], models, count, &readings->arena);
        ok = reading->count > 0;
        if (!ok)
            error_set(error, "no model file was found");
        else if (!readings->best ||
                 (is_considered(reading) &&
                  reading->explanations[0].score > readings->best->explanations[0].score))
            readings->best = reading;
    }
    interpretations_free(&all);
    return ok && readings->best;
}

/* Whether to mention `reading` beside the best one. */
static bool is_alternative(const struct byte_readings *readings, const struct byte_reading *reading)
{
    const struct byte_reading *best = readings->best;
    bool is_clearly_worse =
        best->explanations[0].fit >= FIT_BAD_END && reading->explanations[0].fit <= FIT_MISTAKE;
    /* Another reading of a password would give it away. */
    return reading != best && is_considered(reading) && !is_clearly_worse && !best->whole.is_masked;
}

static bool say_the_same(const struct explanation *a, const struct explanation *b)
{
    for (size_t i = 0; a->count == b->count && i < a->count; i++) {
        if (strcmp(a->frames[i].meaning, b->frames[i].meaning) != 0 ||
            strcmp(a->frames[i].warning, b->frames[i].warning) != 0)
            return false;
    }
    return a->count == b->count;
}

static void add_bytes(struct result *result, const char *lead, const struct byte_reading *reading)
{
    struct buffer line = {0};
    layout_hex(&line, reading->whole.bytes, reading->whole.is_masked);
    buffer_add_text(&line, "  ");
    escape_bytes(&line, reading->whole.bytes);
    result_add_text(result, "%s %s: %s", lead, reading->how, buffer_text(&line));
    buffer_free(&line);
}

static void add_frames(struct result *result, const struct explanation *explanation)
{
    struct table table = {0};
    struct buffer text = {0};
    for (size_t i = 0; i < explanation->count; i++) {
        const struct record *frame = &explanation->frames[i];
        const char *side = !*frame->meaning        ? "  ?"
                           : record_is_sent(frame) ? "  request"
                                                   : "  reply";
        char *warning = arena_adopt(&table.arena, xasprintf("! %s", frame->warning));
        buffer_clear(&text);
        escape_bytes(&text, frame->bytes);
        TABLE_ADD(&table, side, buffer_text(&text),
                  *frame->meaning || !*frame->warning ? frame->meaning : warning);
        if (*frame->meaning && *frame->warning)
            TABLE_ADD(&table, "", "", warning);
    }
    buffer_free(&text);
    result_add_table(result, &table);
}

/* Models that fit badly are shown only when none fits better. */
static bool is_shown(const struct byte_reading *reading, const struct explanation *explanation)
{
    return explanation->score >= FIT_POSSIBLE * SCORE_PER_FIT ||
           explanation->score == reading->explanations[0].score;
}

/* Neighbours that explain the bytes alike share one table. */
static void add_models(struct result *result, const struct byte_reading *reading)
{
    struct buffer names = {0};
    struct buffer misfits = {0};
    for (size_t i = 0; i < reading->count; i++) {
        const struct explanation *explanation = &reading->explanations[i];
        bool fits = is_shown(reading, explanation);
        buffer_add_item(fits ? &names : &misfits, ", ", explanation->model->id);
        if (!fits || (i + 1 < reading->count && say_the_same(explanation, explanation + 1) &&
                      is_shown(reading, explanation + 1)))
            continue;
        result_add_text(result, "\n%s", buffer_text(&names));
        add_frames(result, explanation);
        buffer_clear(&names);
    }
    if (misfits.size > 0)
        result_add_text(result, "\nDoes not fit %s.", buffer_text(&misfits));
    buffer_free(&names);
    buffer_free(&misfits);
}

static void add_text(struct result *result, const struct byte_readings *readings)
{
    add_bytes(result, "Read as", readings->best);
    for (size_t i = 0; i < readings->count; i++) {
        if (is_alternative(readings, &readings->items[i]))
            add_bytes(result, "It could also be", &readings->items[i]);
    }
    if (readings->has_odd_hex)
        result_add_text(result, "It could also be hex with a digit missing: each byte takes two.");
    add_models(result, readings->best);
}

/* A record has a time and a round trip, which pasted bytes lack. */
static json_t *json_of_frame(const struct record *frame)
{
    json_t *object = json_of_record(frame);
    json_object_del(object, "time");
    json_object_del(object, "round-trip-ms");
    return object;
}

static json_t *json_of_byte_reading(const struct byte_reading *reading)
{
    json_t *models = json_array();
    for (size_t i = 0; i < reading->count; i++) {
        const struct explanation *explanation = &reading->explanations[i];
        json_t *frames = json_array();
        for (size_t j = 0; j < explanation->count; j++)
            json_array_append_new(frames, json_of_frame(&explanation->frames[j]));
        json_array_append_new(
            models,
            json_pack("{s:o, s:b, s:o}", "model", json_of_text(explanation->model->id), "fits",
                      explanation->fit > FIT_MISTAKE && is_shown(reading, explanation), "frames",
                      frames));
    }
    json_t *whole = json_of_record(&reading->whole);
    json_t *object = json_pack("{s:s, s:O, s:O, s:o}", "read-as", reading->how, "hex",
                               json_object_get(whole, "hex"), "text",
                               json_object_get(whole, "text"), "models", models);
    json_decref(whole);
    return object;
}

static json_t *json_of_byte_readings(const struct byte_readings *readings)
{
    json_t *document = json_of_byte_reading(readings->best);
    json_t *others = json_array();
    for (size_t i = 0; i < readings->count; i++) {
        if (is_alternative(readings, &readings->items[i]))
            json_array_append_new(others, json_of_byte_reading(&readings->items[i]));
    }
    json_object_set_new(document, "other-readings", others);
    return document;
}

enum status decode_bytes(const struct job *job, const char *text)
{
    struct catalog catalog = {0};
    struct byte_readings readings = {0};
    struct error error;
    const struct model *const *models = &job->connection->model;
    size_t count = 1;
    if (!job->connection->model) {
        catalog_load(&catalog);
        models = (const struct model *const *)catalog.models;
        count = catalog.count;
    }
    bool ok = read_text(&readings, text, models, count, &error);
    if (ok) {
        add_text(job->result, &readings);
        result_set_document(job->result, json_of_byte_readings(&readings));
    }
    arena_free(&readings.arena);
    catalog_free(&catalog);
    return ok ? STATUS_DONE : job_refuse(job, &error);
}
