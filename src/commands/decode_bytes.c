/* `decode --bytes`: reads pasted text in each notation that fits, and explains it by each model. */
#include "commands/decode_bytes.h"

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
    struct span masked;
    bool is_masked;
    struct explanation *explanations; /* one for each model, best first */
    size_t count;
};

/* Pasted bytes do not say which link they are from. */
static struct explanation explain_by_either_form(const struct model *model, struct span bytes,
                                                 struct arena *arena)
{
    struct explanation usual = explain_bytes(model, bytes, arena);
    if (!model->network)
        return usual;
    struct explanation network = explain_bytes(model->network, bytes, arena);
    return network.score > usual.score ? network : usual;
}

/* A model needs its own secrets, and masks them itself. It would show those of another model. */
static struct span with_own_secrets(const struct model *model, struct span bytes,
                                    struct span masked, struct arena *arena)
{
    uint8_t *shown = memcpy(arena_array(arena, bytes.size, 1), bytes.data, bytes.size);
    secret_mask(model, shown, bytes.size);
    for (size_t i = 0; i < bytes.size; i++)
        shown[i] = shown[i] != bytes.data[i] ? bytes.data[i] : masked.data[i];
    return (struct span){shown, bytes.size};
}

static struct byte_reading try_models(const struct interpretation *interpretation,
                                      const struct model *const *models, size_t count,
                                      struct arena *arena)
{
    struct span bytes = buffer_span(&interpretation->bytes);
    uint8_t *masked = memcpy(arena_array(arena, bytes.size, 1), bytes.data, bytes.size);
    struct byte_reading reading = {interpretation->how, interpretation->is_plausible,
                                   .masked = {masked, bytes.size}};
    reading.explanations = arena_array(arena, count, sizeof *reading.explanations);
    for (size_t i = 0; i < count; i++)
        reading.is_masked |= secret_mask(models[i], masked, bytes.size);
    for (size_t i = 0; i < count; i++) {
        if (models[i]->command_count == 0 && count > 1)
            continue;
        struct span shown = with_own_secrets(models[i], bytes, reading.masked, arena);
        struct explanation explanation = explain_by_either_form(models[i], shown, arena);
        size_t place = reading.count++;
        for (; place > 0 && reading.explanations[place - 1].score < explanation.score; place--)
            reading.explanations[place] = reading.explanations[place - 1];
        reading.explanations[place] = explanation;
    }
    return reading;
}

/* An unlikely notation is considered only if a model understands the bytes that it gives. */
static bool is_considered(const struct byte_reading *reading)
{
    return reading->is_plausible || reading->explanations[0].fit > FIT_MISTAKE;
}

/* Whether to mention `reading` beside the best one. */
static bool is_alternative(const struct byte_reading *best, const struct byte_reading *reading)
{
    bool is_clearly_worse =
        best->explanations[0].fit >= FIT_BAD_END && reading->explanations[0].fit <= FIT_MISTAKE;
    /* Another reading of a password would give it away. */
    return reading != best && is_considered(reading) && !is_clearly_worse && !best->is_masked;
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

static void add_frames(struct result *result, const struct explanation *explanation)
{
    struct table table = {0};
    LOCAL_BUFFER(text);
    for (size_t i = 0; i < explanation->count; i++) {
        const struct record *frame = &explanation->frames[i];
        const char *side = !*frame->meaning        ? "  ?"
                           : record_is_sent(frame) ? "  request"
                                                   : "  reply";
        char *warning = arena_adopt(&table.arena, xasprintf("! %s", frame->warning));
        buffer_clear(&text);
        framing_add_bytes(&text, &explanation->model->framing, frame->bytes);
        const char *first = *frame->meaning || !*frame->warning ? frame->meaning : warning;
        bool has_second = *frame->meaning && *frame->warning;
        if (frame->is_binary) {
            /* Hex leaves no room beside it. */
            TABLE_ADD(&table, side, buffer_text(&text));
            TABLE_ADD(&table, "", first);
            if (has_second)
                TABLE_ADD(&table, "", warning);
            continue;
        }
        TABLE_ADD(&table, side, buffer_text(&text), first);
        if (has_second)
            TABLE_ADD(&table, "", "", warning);
    }
    result_add_table(result, &table);
}

/* Models that fit badly are shown only when none fits better. Of bytes that start none of its
 * frames, a binary one has nothing to say. */
static bool is_shown(const struct byte_reading *reading, const struct explanation *explanation)
{
    if (explanation->model->framing.is_binary && explanation->fit == FIT_NONE)
        return reading->count == 1;
    return explanation->score >= FIT_POSSIBLE * SCORE_PER_FIT ||
           explanation->score == reading->explanations[0].score;
}

/* Neighbours that explain the bytes alike share one table. */
static void add_models(struct result *result, const struct byte_reading *reading)
{
    LOCAL_BUFFER(names);
    LOCAL_BUFFER(misfits);
    for (size_t i = 0; i < reading->count; i++) {
        const struct explanation *explanation = &reading->explanations[i];
        bool fits = is_shown(reading, explanation);
        buffer_add_item(fits ? &names : &misfits, ", ", explanation->model->id);
        size_t next = i + 1;
        while (next < reading->count && !is_shown(reading, &reading->explanations[next]))
            next++;
        if (!fits ||
            (next < reading->count && say_the_same(explanation, &reading->explanations[next])))
            continue;
        result_add_text(result, "\n%s", buffer_text(&names));
        add_frames(result, explanation);
        buffer_clear(&names);
    }
    if (misfits.size > 0)
        result_add_text(result, "\nDoes not fit %s.", buffer_text(&misfits));
}

static json_t *json_of_models(const struct byte_reading *reading)
{
    json_t *models = json_array();
    for (size_t i = 0; i < reading->count; i++) {
        const struct explanation *explanation = &reading->explanations[i];
        json_t *frames = json_array();
        for (size_t j = 0; j < explanation->count; j++) {
            /* A record has a time and a round trip, which pasted bytes lack. */
            json_t *frame = json_of_record(&explanation->frames[j]);
            json_object_del(frame, "time");
            json_object_del(frame, "round-trip-ms");
            json_array_append_new(frames, frame);
        }
        json_array_append_new(
            models,
            json_pack("{s:o, s:b, s:o}", "model", json_of_text(explanation->model->id), "fits",
                      explanation->fit > FIT_MISTAKE && is_shown(reading, explanation), "frames",
                      frames));
    }
    return models;
}

/* Adds the line that shows the bytes, and returns the JSON form of the whole reading. */
static json_t *describe_reading(struct result *result, const char *lead,
                                const struct byte_reading *reading)
{
    LOCAL_BUFFER(hex);
    LOCAL_BUFFER(text);
    layout_hex(&hex, reading->masked, reading->is_masked);
    escape_bytes(&text, reading->masked);
    const struct explanation *best = reading->explanations;
    bool is_binary = best->model->framing.is_binary && best->fit > FIT_NONE;
    result_add_text(result, "%s %s: %s%s%s", lead, reading->how, buffer_text(&hex),
                    is_binary ? "" : "  ", is_binary ? "" : buffer_text(&text));
    return json_pack("{s:s, s:s, s:s, s:o}", "read-as", reading->how, "hex", buffer_text(&hex),
                     "text", buffer_text(&text), "models", json_of_models(reading));
}

static bool explain(struct result *result, const struct interpretations *all,
                    const struct model *const *models, size_t count, struct arena *arena,
                    struct error *error)
{
    struct byte_reading *readings = arena_array(arena, all->count, sizeof *readings);
    const struct byte_reading *best = readings;
    for (size_t i = 0; i < all->count; i++) {
        readings[i] = try_models(&all->items[i], models, count, arena);
        if (readings[i].count == 0)
            return error_set(error, "no model file was found");
        if (is_considered(&readings[i]) &&
            readings[i].explanations[0].score > best->explanations[0].score)
            best = &readings[i];
    }
    json_t *document = describe_reading(result, "Read as", best);
    json_t *others = json_array();
    for (size_t i = 0; i < all->count; i++) {
        if (is_alternative(best, &readings[i]))
            json_array_append_new(others,
                                  describe_reading(result, "It could also be", &readings[i]));
    }
    if (all->has_odd_hex)
        result_add_text(result, "It could also be hex with a digit missing: each byte takes two.");
    add_models(result, best);
    json_object_set_new(document, "other-readings", others);
    result_set_document(result, document);
    return true;
}

enum status decode_bytes(const struct job *job, const char *text)
{
    struct catalog catalog = {0};
    struct arena arena = {0};
    struct interpretations all;
    struct error error;
    const struct model *const *models = &job->connection->model;
    size_t count = 1;
    if (!job->connection->model) {
        catalog_load(&catalog);
        models = (const struct model *const *)catalog.models;
        count = catalog.count;
    }
    bool ok = notation_read(&all, text, &error) &&
              explain(job->result, &all, models, count, &arena, &error);
    interpretations_free(&all);
    arena_free(&arena);
    catalog_free(&catalog);
    return ok ? STATUS_DONE : job_refuse(job, &error);
}
