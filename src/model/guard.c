#include "model/guard.h"

#include "model/request.h"

/* A mistyped request holds the secret too, so look for the bare name: no address, no mode. */
static struct span secret_marker(const struct model *model, struct span lead)
{
    struct span marker = span_after(lead, model->grammar.prefix.size);
    while (marker.size > 0 && !byte_is_letter(marker.data[marker.size - 1]))
        marker.size--;
    return marker.size > 0 ? marker : lead;
}

static struct span secret_lead(const struct model *model, size_t index)
{
    return model->secrets.items[index]->writes.items[0].command->request.tokens[0].bytes;
}

/* How much of `rest` is the fixed start of a request with a secret; 0 for none. */
static size_t secret_start(const struct model *model, struct span rest)
{
    size_t longest = 0;
    for (size_t i = 0; i < model->secrets.count; i++) {
        struct span lead = secret_lead(model, i);
        struct span marker = secret_marker(model, lead);
        struct span whole = span_after(lead, (size_t)(marker.data - lead.data));
        size_t size = span_starts(rest, whole, true)    ? whole.size
                      : span_starts(rest, marker, true) ? marker.size
                                                        : 0;
        longest = size > longest ? size : longest;
    }
    return longest;
}

static bool ends_secret(const struct model *model, struct span rest)
{
    struct span suffix = model->grammar.suffix;
    return model->framing.kind->is_boundary(&model->framing, rest) ||
           (suffix.size > 0 && span_starts(rest, suffix, false));
}

bool guard_mask(const struct model *model, uint8_t *bytes, size_t size)
{
    struct span all = {bytes, size};
    bool has_secret = false;
    /* Every frame comes through here, so most bytes must be ruled out at a glance. */
    bool may_start[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < model->secrets.count; i++) {
        struct span marker = secret_marker(model, secret_lead(model, i));
        may_start[marker.size > 0 ? byte_lower(marker.data[0]) : 0] = true;
    }
    for (size_t at = 0; model->secrets.count > 0 && at < size;) {
        size_t start =
            may_start[byte_lower(bytes[at])] ? secret_start(model, span_after(all, at)) : 0;
        at += start ? start : 1;
        for (; start && at < size && !ends_secret(model, span_after(all, at)); at++) {
            bytes[at] = WIRE_MASK;
            has_secret = true;
        }
    }
    return has_secret;
}

const struct control *guard_danger(const struct model *model, struct span bytes)
{
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        if (example->command->kind != COMMAND_WRITE || !example->command->control->is_dangerous)
            continue;
        if (span_find(bytes, example->bytes, model->grammar.any_case) != SPAN_NOT_FOUND)
            return example->command->control;
    }
    return NULL;
}

bool guard_only_reads(const struct model *model, struct span bytes)
{
    struct framer framer;
    struct frame frame;
    framer_init(&framer, &model->framing, WIRE_REQUEST);
    while (framer_take(&framer, &bytes, 0, &frame) || framer_flush(&framer, &frame)) {
        const struct command *command = request_decode(model, frame_span(&frame), NULL);
        if (!command || command->kind != COMMAND_READ)
            return false;
    }
    return true;
}
