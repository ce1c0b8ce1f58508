#include "detect/candidates.h"

#include <string.h>

#include "model/request.h"

static bool is_write(const struct model *model, struct span frame)
{
    const struct command *command = request_decode(model, frame, NULL);
    return command && command->kind == COMMAND_WRITE;
}

static bool finishes(const struct model *model, const struct example *write, struct span probe)
{
    const struct pattern_context context = {WIRE_REQUEST, model->grammar.any_case, {0}};
    struct buffer line = {0};
    bool fits = false;
    for (size_t size = 1; !fits && size <= write->bytes.size; size++) {
        buffer_clear(&line);
        buffer_add(&line, span_head(write->bytes, size));
        buffer_add(&line, probe);
        fits = pattern_match(&write->command->request, &context,
                             request_payload(model, buffer_span(&line)), NULL);
    }
    buffer_free(&line);
    return fits;
}

static bool may_finish_write(const struct model *model, struct span probe)
{
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        if (example->command->kind == COMMAND_WRITE && finishes(model, example, probe))
            return true;
    }
    return false;
}

/* A model without a serial port gets no probe but its own, since it is known by its greeting. */
static bool vet(struct candidate *candidate, const struct model *const *models, size_t count)
{
    struct span probe = frame_span(&candidate->probe);
    for (size_t i = 0; i < count && !candidate->model->is_network_only; i++) {
        if (models[i] != candidate->model && is_write(models[i], probe))
            return false;
        if (!models[i]->is_network_only && may_finish_write(models[i], probe))
            candidate->may_finish_write = true;
    }
    return true;
}

static void add(struct arena *arena, struct lineup *lineup, const struct candidate *candidate)
{
    *ARENA_PUSH(arena, lineup->items, lineup->count) = *candidate;
}

struct lineup lineup_make(struct arena *arena, const struct model *const *models, size_t count)
{
    struct lineup lineup = {0};
    for (size_t i = 0; i < count; i++) {
        struct candidate candidate = {.model = models[i]};
        if (models[i]->probe &&
            request_encode(&candidate.probe, models[i], models[i]->probe, NULL, NULL, NULL) &&
            vet(&candidate, models, count))
            add(arena, &lineup, &candidate);
    }
    return lineup;
}

struct lineup lineup_filter(struct arena *arena, struct lineup all, candidate_test *keeps,
                            const void *context)
{
    struct lineup kept = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (keeps(&all.items[i], context))
            add(arena, &kept, &all.items[i]);
    }
    return kept;
}

/* A lenient unit may read digits as a half-sent value, whatever comes after them. */
static unsigned risk_as_opener(const struct candidate *candidate)
{
    uint8_t first = candidate->probe.data[0];
    if (candidate->may_finish_write)
        return 3;
    return byte_is_digit(first) ? 2 : byte_is_letter(first);
}

static bool ends_alike(const struct candidate *candidate, const void *other)
{
    const struct framing *own = &candidate->model->framing;
    const struct candidate *first = other;
    return span_equal(
        framing_unwrap(own, WIRE_REQUEST, frame_span(&candidate->probe)).trailer,
        framing_unwrap(&first->model->framing, WIRE_REQUEST, frame_span(&first->probe)).trailer);
}

static bool has_probe(struct lineup lineup, const struct candidate *candidate)
{
    for (size_t i = 0; i < lineup.count; i++) {
        if (span_equal(frame_span(&lineup.items[i].probe), frame_span(&candidate->probe)))
            return true;
    }
    return false;
}

static void add_run(struct arena *arena, struct lineup *order, struct lineup all,
                    const struct candidate *first)
{
    struct lineup run = lineup_filter(arena, all, ends_alike, first);
    const struct candidate *opener = first;
    for (size_t i = 0; i < run.count; i++) {
        if (risk_as_opener(&run.items[i]) < risk_as_opener(opener))
            opener = &run.items[i];
    }
    add(arena, order, opener);
    for (size_t i = 0; i < run.count; i++) {
        if (!has_probe(*order, &run.items[i]))
            add(arena, order, &run.items[i]);
    }
    add(arena, order, opener);
}

/* To a unit, a probe with another terminator is one more half-line: each kind gets its own run. */
struct lineup lineup_order(struct arena *arena, struct lineup lineup)
{
    struct lineup order = {0};
    for (size_t i = 0; i < lineup.count; i++) {
        if (!has_probe(order, &lineup.items[i]))
            add_run(arena, &order, lineup, &lineup.items[i]);
    }
    return order;
}

const struct candidate *lineup_greeter(struct lineup lineup, struct span heard)
{
    for (size_t i = 0; i < lineup.count; i++) {
        struct span greeting = lineup.items[i].model->greeting;
        if (greeting.size > 0 && span_find(heard, greeting, true) != SPAN_NOT_FOUND)
            return &lineup.items[i];
    }
    return NULL;
}

bool candidates_are_related(const struct candidate *a, const struct candidate *b)
{
    return strcmp(a->model->family, b->model->family) == 0;
}
