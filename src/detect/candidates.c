#include "detect/candidates.h"

#include <string.h>

#include "model/request.h"

/* Whether any start of some write, followed by `probe`, is that write with some value. */
static bool may_finish_write(const struct model *model, struct span probe)
{
    const struct pattern_context context = {WIRE_REQUEST, model->grammar.any_case, {0}};
    LOCAL_BUFFER(line);
    for (size_t i = 0; i < model->example_count; i++) {
        const struct command *command = model->examples[i].command;
        struct span request = model->examples[i].bytes;
        for (size_t size = 1; command->kind == COMMAND_WRITE && size <= request.size; size++) {
            buffer_clear(&line);
            buffer_add(&line, span_head(request, size));
            buffer_add(&line, probe);
            if (pattern_match(&command->request, &context,
                              request_payload(model, buffer_span(&line)), NULL))
                return true;
        }
    }
    return false;
}

/* Sets the risk. False if another model would take the probe for a write. A network-only model is
 * known by its greeting, so its probe reaches no other unit, and no other probe reaches it. */
static bool check_probe(struct candidate *candidate, const struct model *const *models,
                        size_t count)
{
    struct span probe = frame_span(&candidate->probe);
    /* A lenient unit may take the digits of "00vST" as the value of "~sB", and ignore the rest. */
    candidate->risk = byte_is_digit(probe.data[0]) ? 2 : byte_is_letter(probe.data[0]);
    for (size_t i = 0; i < count && !candidate->model->is_network_only; i++) {
        const struct command *command = request_decode(models[i], probe, NULL);
        if (models[i] != candidate->model && command && command->kind == COMMAND_WRITE)
            return false;
        if (!models[i]->is_network_only && may_finish_write(models[i], probe))
            candidate->risk = 3;
    }
    return true;
}

void candidates_add(struct arena *arena, struct candidates *list, const struct candidate *candidate)
{
    *ARENA_PUSH(arena, list->items, list->count) = *candidate;
}

struct candidates candidates_make(struct arena *arena, const struct model *const *models,
                                  size_t count)
{
    struct candidates all = {0};
    for (size_t i = 0; i < count; i++) {
        struct candidate candidate = {.model = models[i]};
        if (models[i]->probe &&
            request_encode(&candidate.probe, models[i], models[i]->probe, NULL, NULL, NULL) &&
            check_probe(&candidate, models, count))
            candidates_add(arena, &all, &candidate);
    }
    return all;
}

struct candidates candidates_of_family(struct arena *arena, struct candidates all,
                                       const struct model *model)
{
    struct candidates family = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (strcmp(all.items[i].model->family, model->family) == 0)
            candidates_add(arena, &family, &all.items[i]);
    }
    return family;
}

static struct span terminator(const struct candidate *candidate)
{
    return framing_unwrap(&candidate->model->framing, WIRE_REQUEST, frame_span(&candidate->probe))
        .trailer;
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
    struct span end = terminator(first);
    const struct candidate *safest = first;
    for (size_t i = 0; i < all.count; i++) {
        if (span_equal(terminator(&all.items[i]), end) && all.items[i].risk < safest->risk)
            safest = &all.items[i];
    }
    candidates_add(arena, order, safest);
    for (size_t i = 0; i < all.count; i++) {
        if (span_equal(terminator(&all.items[i]), end) && !has_probe(*order, &all.items[i]))
            candidates_add(arena, order, &all.items[i]);
    }
    candidates_add(arena, order, safest);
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
