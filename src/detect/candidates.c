#include "detect/candidates.h"

#include <string.h>

#include "model/request.h"

static bool is_write(const struct model *model, struct span frame)
{
    const struct command *command = request_decode(model, frame, NULL);
    return command && command->kind == COMMAND_WRITE;
}

/* Whether any start of `write`, followed by `probe`, is that write with some value. */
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

/* False if another model would take the probe for a write. A network-only model is known by its
 * greeting, so its probe reaches no other unit, and no other probe reaches it. */
static bool check_probe(struct candidate *candidate, const struct model *const *models, size_t count)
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

static void add(struct arena *arena, struct candidates *list, const struct candidate *candidate)
{
    *ARENA_PUSH(arena, list->items, list->count) = *candidate;
}

struct candidates candidates_make(struct arena *arena, const struct model *const *models, size_t count)
{
    struct candidates all = {0};
    for (size_t i = 0; i < count; i++) {
        struct candidate candidate = {.model = models[i]};
        if (models[i]->probe &&
            request_encode(&candidate.probe, models[i], models[i]->probe, NULL, NULL, NULL) &&
            check_probe(&candidate, models, count))
            add(arena, &all, &candidate);
    }
    return all;
}

struct candidates candidates_filter(struct arena *arena, struct candidates all, candidate_test *keeps,
                            const void *context)
{
    struct candidates kept = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (keeps(&all.items[i], context))
            add(arena, &kept, &all.items[i]);
    }
    return kept;
}

static bool is_of_family(const struct candidate *candidate, const void *family)
{
    return strcmp(candidate->model->family, family) == 0;
}

struct candidates candidates_of_family(struct arena *arena, struct candidates all, const struct model *model)
{
    return candidates_filter(arena, all, is_of_family, model->family);
}

/* How likely the probe is to complete a request that a unit still holds. A lenient unit may take
 * the digits of "00vST" as the value of "~sB", and ignore the rest. */
static unsigned risk_if_first(const struct candidate *candidate)
{
    uint8_t first = candidate->probe.data[0];
    if (candidate->may_finish_write)
        return 3;
    return byte_is_digit(first) ? 2 : byte_is_letter(first);
}

static bool has_same_terminator(const struct candidate *candidate, const void *other)
{
    const struct framing *own = &candidate->model->framing;
    const struct candidate *first = other;
    return span_equal(
        framing_unwrap(own, WIRE_REQUEST, frame_span(&candidate->probe)).trailer,
        framing_unwrap(&first->model->framing, WIRE_REQUEST, frame_span(&first->probe)).trailer);
}

static bool has_probe(struct candidates all, const struct candidate *candidate)
{
    for (size_t i = 0; i < all.count; i++) {
        if (span_equal(frame_span(&all.items[i].probe), frame_span(&candidate->probe)))
            return true;
    }
    return false;
}

static void add_group(struct arena *arena, struct candidates *order, struct candidates all,
                    const struct candidate *first)
{
    struct candidates group = candidates_filter(arena, all, has_same_terminator, first);
    const struct candidate *safest = first;
    for (size_t i = 0; i < group.count; i++) {
        if (risk_if_first(&group.items[i]) < risk_if_first(safest))
            safest = &group.items[i];
    }
    add(arena, order, safest);
    for (size_t i = 0; i < group.count; i++) {
        if (!has_probe(*order, &group.items[i]))
            add(arena, order, &group.items[i]);
    }
    add(arena, order, safest);
}

/* A probe with another terminator stays in a unit as one more unfinished request. So the probes are
 * grouped by terminator, and each group starts and ends with its safest. */
struct candidates candidates_in_probe_order(struct arena *arena, struct candidates all)
{
    struct candidates order = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (!has_probe(order, &all.items[i]))
            add_group(arena, &order, all, &all.items[i]);
    }
    return order;
}

const struct candidate *candidates_find_greeting(struct candidates all, struct span received)
{
    for (size_t i = 0; i < all.count; i++) {
        struct span greeting = all.items[i].model->greeting;
        if (greeting.size > 0 && span_find(received, greeting, true) != SPAN_NOT_FOUND)
            return &all.items[i];
    }
    return NULL;
}
