#include "model/raw_risk.h"

#include "model/request.h"

const struct control *raw_risk_danger(const struct model *model, struct span bytes)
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
