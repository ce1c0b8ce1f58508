#include "sim/announcer.h"

#include <stdlib.h>

#include "model/pattern.h"

void announcer_take(struct announcer *announcer, const struct value_store *store,
                    struct buffer *out)
{
    const struct model *model = store->model;
    const struct pattern_context context = {.side = WIRE_REPLY};
    const struct values values = value_store_values(store);
    if (!announcer->last)
        announcer->last = xcalloc(model->announcement_count, sizeof *announcer->last);
    for (size_t i = 0; i < model->announcement_count; i++) {
        LOCAL_BUFFER(payload);
        if (!pattern_render(&payload, &model->announcements[i].shapes.items[0], &context,
                            &values) ||
            span_equal(buffer_span(&payload), frame_span(&announcer->last[i])))
            continue;
        frame_set(&announcer->last[i], buffer_span(&payload));
        struct frame frame = framing_wrap(&model->framing, WIRE_REPLY, buffer_span(&payload));
        buffer_add(out, frame_span(&frame));
        buffer_add(out, model->grammar.prompt);
    }
}

void announcer_free(struct announcer *announcer)
{
    free(announcer->last);
    buffer_free(&announcer->raised);
}
