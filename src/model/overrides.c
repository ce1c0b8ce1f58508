#include "model/overrides.h"

#include "frame/delimited.h"

struct model model_with_overrides(const struct model *model, const struct overrides *overrides)
{
    struct model view = *model;
    view.arena = (struct arena){0};
    if (overrides->shape.data_bits > 0)
        view.line = overrides->shape;
    view.line.baud = overrides->baud > 0 ? overrides->baud : model->line.baud;
    if (overrides->has_end && !model->framing.is_binary)
        view.framing = delimited_with_end(model->framing, overrides->end);
    if (overrides->timeout > 0) {
        view.timing.timeout = overrides->timeout;
        view.timing.has_one_timeout = true;
    }
    return view;
}
