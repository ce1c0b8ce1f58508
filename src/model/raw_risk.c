#include "model/raw_risk.h"

#include "model/request.h"
#include "model/unit_id.h"

/* Whether `bytes` starts with the plain request, whatever its address and its checksum are. */
static bool starts_with_frame(const struct frame_layout *layout, struct span bytes,
                              struct span request)
{
    LOCAL_BUFFER(unchecked);
    buffer_add(&unchecked, span_head(bytes, request.size));
    layout_add_blank_checksum(layout, &unchecked);
    struct frame without = layout_plain(layout, buffer_span(&unchecked));
    struct frame with = layout_plain(layout, span_head(bytes, unchecked.size));
    return span_equal(frame_span(&without), request) || span_equal(frame_span(&with), request);
}

static bool starts_with_danger(const struct model *model, const struct example *example,
                               struct span bytes)
{
    const struct control *control = example->command->control;
    bool is_binary = model->framing.is_binary;
    struct frame scratch;
    bytes = unit_id_normalise(model, bytes, &scratch);
    for (size_t i = 0; i < control->danger_mark_count; i++) {
        struct masked_bytes mark = control->danger_marks[i];
        if (is_binary ? bytes.size >= mark.bytes.size && masked_bytes_agree(mark, bytes)
                      : span_starts(bytes, mark.bytes, model->grammar.any_case))
            return true;
    }
    return is_binary
               ? bytes.size >= example->bytes.size &&
                     starts_with_frame(&model->framing.layouts[WIRE_REQUEST], bytes, example->bytes)
               : span_starts(bytes, example->bytes, model->grammar.any_case);
}

static bool is_dangerous(const struct example *example)
{
    return example->command->kind == COMMAND_WRITE && example->command->control->is_dangerous;
}

const struct control *raw_risk_danger(const struct model *model, struct span bytes)
{
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        for (size_t at = 0; is_dangerous(example) && at < bytes.size; at++) {
            if (starts_with_danger(model, example, span_after(bytes, at)))
                return example->command->control;
        }
    }
    return NULL;
}

const struct control *raw_risk_begun(const struct model *model, struct span bytes)
{
    struct frame left = {0};
    framing_keep_unfinished(&model->framing, WIRE_REQUEST, &left, bytes);
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        if (!is_dangerous(example) || example->command->control->danger_mark_count == 0)
            continue;
        struct frame frame = framing_wrap(&model->framing, WIRE_REQUEST, example->bytes);
        struct span whole = frame_span(&frame);
        for (size_t size = 1; size < whole.size; size++) {
            if (span_ends(frame_span(&left), span_head(whole, size)) &&
                !raw_risk_danger(model, span_after(whole, size)))
                return example->command->control;
        }
    }
    return NULL;
}

bool raw_risk_only_reads(const struct model *model, struct span bytes)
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
