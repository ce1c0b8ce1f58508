#include "model/overrides.h"

#include "frame/delimited.h"
#include "model/unit_id.h"

bool overrides_check(const struct overrides *overrides, const struct model *model,
                     struct error *error)
{
    if (overrides->checksum && (!model || model->control_count > 0))
        return error_set(error, "a checksum is appended with the model raw alone; "
                                "any other model knows its own");
    if (model && overrides->unit_id && !unit_id_find(model, overrides->unit_id, error))
        return false;
    return !model || !model->framing.is_binary || overrides->end.size == 0 ||
           error_set(error, "%s has binary frames, which have no terminator", model->id);
}

struct model model_with_overrides(const struct model *model, const struct overrides *overrides)
{
    struct model view = *model;
    view.arena = (struct arena){0};
    if (overrides->shape.data_bits > 0)
        view.line = overrides->shape;
    view.line.baud = overrides->baud > 0 ? overrides->baud : model->line.baud;
    if (overrides->has_end && !model->framing.is_binary)
        view.framing = delimited_with_end(model->framing, overrides->end);
    if (overrides->has_checksum && model->control_count == 0)
        view.framing.appended = overrides->checksum;
    if (overrides->timeout > 0) {
        view.timing.timeout = overrides->timeout;
        view.timing.has_one_timeout = true;
    }
    const struct unit_id *id =
        overrides->unit_id ? unit_id_find(model, overrides->unit_id, &(struct error){0}) : NULL;
    if (id)
        view.unit_ids.chosen = (size_t)(id - model->unit_ids.items);
    return view;
}
