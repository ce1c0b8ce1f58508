#include "detect/candidates.h"

#include <string.h>

#include "model/request.h"
#include "model/unit_id.h"

enum risk {
    RISK_LEAST,
    RISK_LETTER,
    RISK_DIGIT, /* a lenient unit may take those of "00vST" as the value of "~sB" */
    RISK_FINISHES_WRITE,
    RISK_LINE_END, /* "\r*pow=?#\r" carries out whatever a unit holds */
};

static struct span terminator(const struct candidate *candidate)
{
    return framing_unwrap(&candidate->model->framing, WIRE_REQUEST, frame_span(&candidate->probe))
        .trailer;
}

/* Whether any start of some write, followed by `probe`, is that write with some value. */
static bool may_finish_write(const struct model *model, struct span probe)
{
    const struct pattern_context context = {WIRE_REQUEST, model->grammar.any_case, {0}};
    struct unwrapped rest = framing_unwrap(&model->framing, WIRE_REQUEST, probe);
    LOCAL_BUFFER(line);
    for (size_t i = 0; rest.state != FRAME_CUT && i < model->example_count; i++) {
        const struct command *command = model->examples[i].command;
        struct span request = model->examples[i].bytes;
        struct span lead = command->request.tokens[0].bytes;
        for (size_t size = 1; command->kind == COMMAND_WRITE && size <= request.size; size++) {
            if (size < lead.size && byte_lower(lead.data[size]) != byte_lower(probe.data[0]))
                continue;
            buffer_clear(&line);
            buffer_add(&line, span_head(request, size));
            buffer_add(&line, rest.payload);
            if (pattern_match(&command->request, &context, buffer_span(&line), NULL))
                return true;
        }
    }
    return false;
}

static bool is_line_end(uint8_t byte)
{
    return byte == '\r' || byte == '\n';
}

static enum risk risk_of(struct span probe, const struct model *const *models, size_t count)
{
    if (is_line_end(probe.data[0]))
        return RISK_LINE_END;
    for (size_t i = 0; i < count; i++) {
        if (!models[i]->is_network_only && !models[i]->framing.is_binary &&
            may_finish_write(models[i], probe))
            return RISK_FINISHES_WRITE;
    }
    return byte_is_digit(probe.data[0])    ? RISK_DIGIT
           : byte_is_letter(probe.data[0]) ? RISK_LETTER
                                           : RISK_LEAST;
}

static bool is_write_to_any(struct span probe, const struct model *const *models, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct command *command = request_decode(models[i], probe, NULL);
        if (command && command->kind == COMMAND_WRITE)
            return true;
    }
    return false;
}

void candidates_add(struct arena *arena, struct candidates *list, const struct candidate *candidate)
{
    *ARENA_PUSH(arena, list->items, list->count) = *candidate;
}

/* NULL for a model with no probe. */
static struct candidate *make_one(struct arena *arena, const struct model *plain,
                                  const struct overrides *overrides, bool is_over_network)
{
    if (!plain || !plain->probe)
        return NULL;
    struct candidate *candidate = arena_array(arena, 1, sizeof *candidate);
    struct model *model = arena_array(arena, 1, sizeof *model);
    *model = model_with_overrides(plain, overrides);
    model->timing.is_over_network = is_over_network;
    candidate->model = model;
    return request_encode(&candidate->probe, model, model->probe, NULL, NULL, NULL) ? candidate
                                                                                    : NULL;
}

struct candidates candidates_make(struct arena *arena, const struct model *const *models,
                                  size_t count, const struct overrides *overrides,
                                  bool is_over_network)
{
    struct candidates all = {0};
    struct overrides forms[] = {*overrides, *overrides};
    forms[1].unit_id = "none";
    struct error ignored;
    for (size_t i = 0; i < count; i++) {
        bool has_two_forms =
            !overrides->unit_id && unit_id_find(models[i], forms[1].unit_id, &ignored);
        for (size_t form = 0; form < (has_two_forms ? 2 : 1); form++) {
            struct candidate *one = make_one(arena, models[i], &forms[form], is_over_network);
            /* A network-only model is known by its greeting, so its probe reaches no other unit. */
            if (!one || (!models[i]->is_network_only &&
                         is_write_to_any(frame_span(&one->probe), models, count)))
                continue;
            one->risk = risk_of(frame_span(&one->probe), models, count);
            one->network = make_one(arena, models[i]->network, overrides, is_over_network);
            candidates_add(arena, &all, one);
        }
    }
    return all;
}

bool models_are_related(const struct model *a, const struct model *b)
{
    struct frame probes[2];
    request_encode(&probes[0], a, a->probe, NULL, NULL, NULL);
    request_encode(&probes[1], b, b->probe, NULL, NULL, NULL);
    return strcmp(a->id, b->id) != 0 &&
           (strcmp(a->family, b->family) == 0 ||
            span_equal(frame_span(&probes[0]), frame_span(&probes[1])));
}

const struct candidate *candidate_on_own_port(const struct candidate *candidate)
{
    return candidate->network ? candidate->network : candidate;
}

bool candidate_sends_line(const struct candidate *candidate)
{
    struct span end = terminator(candidate);
    return !candidate->model->framing.is_binary && end.size > 0 && is_line_end(end.data[0]);
}

/* Of two alike, the shorter costs less to lose. */
static bool is_safer(const struct candidate *a, const struct candidate *b)
{
    return a->risk != b->risk ? a->risk < b->risk : a->probe.size < b->probe.size;
}

const struct candidate *candidates_safest_line(struct candidates all)
{
    const struct candidate *safest = NULL;
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        if (candidate_sends_line(each) && (!safest || is_safer(each, safest)))
            safest = each;
    }
    return safest;
}

static bool has_probe(struct candidates all, const struct candidate *candidate)
{
    for (size_t i = 0; i < all.count; i++) {
        if (span_equal(frame_span(&all.items[i].probe), frame_span(&candidate->probe)))
            return true;
    }
    return false;
}

/* Whether either probe ends what the other's unit holds. A binary frame ends nothing. */
static bool is_same_group(const struct candidate *a, const struct candidate *b)
{
    return a == b || (!a->model->framing.is_binary && !b->model->framing.is_binary &&
                      span_equal(terminator(a), terminator(b)));
}

static void add_group(struct arena *arena, struct candidates *order, struct candidates all,
                      const struct candidate *first)
{
    const struct candidate *safest = first;
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        if (is_same_group(each, first) && is_safer(each, safest))
            safest = each;
    }
    candidates_add(arena, order, safest);
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        if (is_same_group(each, first) && !has_probe(*order, each))
            candidates_add(arena, order, each);
    }
    candidates_add(arena, order, safest);
}

enum stage {
    STAGE_LINES,
    STAGE_OTHER_TEXT,
    STAGE_BINARY,
    STAGE_COUNT,
};

static enum stage stage_of(const struct candidate *candidate)
{
    return candidate->model->framing.is_binary ? STAGE_BINARY
           : candidate_sends_line(candidate)   ? STAGE_LINES
                                               : STAGE_OTHER_TEXT;
}

struct candidates candidates_in_probe_order(struct arena *arena, struct candidates all)
{
    struct candidates order = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (all.items[i].model->detect.goes_first && !has_probe(order, &all.items[i]))
            candidates_add(arena, &order, &all.items[i]);
    }
    size_t first_count = order.count;
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++) {
        for (size_t i = 0; i < all.count; i++) {
            if (stage_of(&all.items[i]) == stage && !has_probe(order, &all.items[i]))
                add_group(arena, &order, all, &all.items[i]);
        }
    }
    for (size_t i = 0; i < first_count; i++) {
        struct candidate again = order.items[i];
        candidates_add(arena, &order, &again);
    }
    return order;
}
