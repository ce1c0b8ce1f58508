#include "commands/decode.h"

#include <string.h>

#include "base/escape.h"
#include "base/notation/notation.h"
#include "model/catalog.h"
#include "output/explain_bytes.h"
#include "output/json.h"
#include "output/trace_layout.h"
#include "protocol/masker.h"

/* What the models make of one interpretation. */
struct trial {
    const char *how;
    bool is_plausible;
    struct record whole;              /* its bytes, masked */
    struct explanation *explanations; /* best first */
    size_t count;
};

struct findings {
    struct trial trials[MAX_INTERPRETATIONS];
    size_t count;
    const struct trial *best;
    bool has_odd_hex;
    struct arena arena;
};

static void add_explanation(struct trial *trial, struct explanation explanation,
                            struct arena *arena)
{
    *ARENA_PUSH(arena, trial->explanations, trial->count) = explanation;
    for (size_t i = trial->count - 1; i > 0 && trial->explanations[i - 1].score < explanation.score;
         i--) {
        trial->explanations[i] = trial->explanations[i - 1];
        trial->explanations[i - 1] = explanation;
    }
}

static struct trial try_models(const struct interpretation *interpretation,
                               const struct catalog *catalog, struct arena *arena)
{
    struct span bytes = buffer_span(&interpretation->bytes);
    uint8_t *masked = memcpy(arena_array(arena, bytes.size, 1), bytes.data, bytes.size);
    struct trial trial = {.how = interpretation->how,
                          .is_plausible = interpretation->is_plausible,
                          .whole = record_event(RECORD_SENT, 0, "", "")};
    trial.whole.bytes = (struct span){masked, bytes.size};
    for (size_t i = 0; i < catalog->count; i++)
        trial.whole.is_masked |= masker_hide(catalog->models[i], masked, bytes.size);
    for (size_t i = 0; i < catalog->count; i++) {
        const struct model *model = catalog->models[i];
        /* One model's secret is not shown under another's name either. */
        struct span shown = model->secrets.count > 0 ? bytes : trial.whole.bytes;
        if (model->command_count > 0 || catalog->count == 1)
            add_explanation(&trial, explain_bytes(model, shown, arena), arena);
    }
    return trial;
}

static bool counts(const struct trial *trial)
{
    return trial->is_plausible || trial->explanations[0].fit > FIT_MISTAKE;
}

static bool find(struct findings *findings, const char *text, const struct catalog *catalog,
                 struct error *error)
{
    struct interpretations all;
    bool ok = notation_read(&all, text, error);
    findings->has_odd_hex = all.has_odd_hex;
    for (size_t i = 0; ok && i < all.count; i++) {
        struct trial *trial = &findings->trials[findings->count++];
        *trial = try_models(&all.items[i], catalog, &findings->arena);
        ok = trial->count > 0;
        if (!ok)
            error_set(error, "no model file was found");
        else if (!findings->best || (counts(trial) && trial->explanations[0].score >
                                                          findings->best->explanations[0].score))
            findings->best = trial;
    }
    interpretations_free(&all);
    return ok && findings->best;
}

static bool is_rival(const struct findings *findings, const struct trial *trial)
{
    const struct trial *best = findings->best;
    bool is_settled =
        best->explanations[0].fit >= FIT_BAD_END && trial->explanations[0].fit <= FIT_MISTAKE;
    /* Another reading of a password would give it away. */
    return trial != best && counts(trial) && !is_settled && !best->whole.is_masked;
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

static void print_reading(const struct job *job, const char *lead, const struct trial *trial)
{
    struct buffer line = {0};
    layout_hex(&line, trial->whole.bytes, trial->whole.is_masked);
    buffer_add_text(&line, "  ");
    escape_bytes(&line, trial->whole.bytes);
    job_print(job, "%s %s: %s", lead, trial->how, buffer_text(&line));
    buffer_free(&line);
}

static void print_frames(const struct job *job, const struct explanation *explanation)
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
    table_print(&table, job);
}

/* Models that fit badly are shown only when none fits better. */
static bool is_worth_showing(const struct trial *trial, const struct explanation *explanation)
{
    return explanation->score >= FIT_POSSIBLE * SCORE_PER_FIT ||
           explanation->score == trial->explanations[0].score;
}

static void print_models(const struct job *job, const struct trial *trial)
{
    struct buffer names = {0};
    struct buffer misfits = {0};
    for (size_t i = 0; i < trial->count; i++) {
        const struct explanation *explanation = &trial->explanations[i];
        bool is_shown = is_worth_showing(trial, explanation);
        buffer_add_item(is_shown ? &names : &misfits, ", ", explanation->model->id);
        if (!is_shown || (i + 1 < trial->count && say_the_same(explanation, explanation + 1) &&
                          is_worth_showing(trial, explanation + 1)))
            continue;
        job_print(job, "\n%s", buffer_text(&names));
        print_frames(job, explanation);
        buffer_clear(&names);
    }
    if (misfits.size > 0)
        job_print(job, "\nDoes not fit %s.", buffer_text(&misfits));
    buffer_free(&names);
    buffer_free(&misfits);
}

static void print_findings(const struct job *job, const struct findings *findings)
{
    print_reading(job, "Read as", findings->best);
    for (size_t i = 0; i < findings->count; i++) {
        if (is_rival(findings, &findings->trials[i]))
            print_reading(job, "It could also be", &findings->trials[i]);
    }
    if (findings->has_odd_hex)
        job_print(job, "It could also be hex with a digit missing: each byte takes two.");
    print_models(job, findings->best);
}

/* A record has a time and a round trip, which pasted bytes lack. */
static json_t *json_of_frame(const struct record *frame)
{
    json_t *object = json_of_record(frame);
    json_object_del(object, "time");
    json_object_del(object, "round-trip-ms");
    return object;
}

static json_t *json_of_trial(const struct trial *trial)
{
    json_t *models = json_array();
    for (size_t i = 0; i < trial->count; i++) {
        const struct explanation *explanation = &trial->explanations[i];
        json_t *frames = json_array();
        for (size_t j = 0; j < explanation->count; j++)
            json_array_append_new(frames, json_of_frame(&explanation->frames[j]));
        json_array_append_new(
            models,
            json_pack("{s:o, s:b, s:o}", "model", json_of_text(explanation->model->id), "fits",
                      explanation->fit > FIT_MISTAKE && is_worth_showing(trial, explanation),
                      "frames", frames));
    }
    json_t *whole = json_of_record(&trial->whole);
    json_t *object = json_pack("{s:s, s:O, s:O, s:o}", "read-as", trial->how, "hex",
                               json_object_get(whole, "hex"), "text",
                               json_object_get(whole, "text"), "models", models);
    json_decref(whole);
    return object;
}

static json_t *json_of_findings(const struct findings *findings)
{
    json_t *document = json_of_trial(findings->best);
    json_t *rivals = json_array();
    for (size_t i = 0; i < findings->count; i++) {
        if (is_rival(findings, &findings->trials[i]))
            json_array_append_new(rivals, json_of_trial(&findings->trials[i]));
    }
    json_object_set_new(document, "other-readings", rivals);
    return document;
}

enum status decode_bytes(const struct job *job, const char *text)
{
    struct catalog all = {0};
    struct model given = job->connection->model ? *job->connection->model : (struct model){0};
    struct catalog one = {.models = &(struct model *){&given}, .count = 1};
    struct findings findings = {0};
    struct error error;
    if (!job->connection->model)
        catalog_load(&all);
    bool ok = find(&findings, text, job->connection->model ? &one : &all, &error);
    if (ok && job_wants_json(job))
        job_print_json(job, json_of_findings(&findings));
    else if (ok)
        print_findings(job, &findings);
    arena_free(&findings.arena);
    catalog_free(&all);
    return ok ? STATUS_DONE : job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
}
