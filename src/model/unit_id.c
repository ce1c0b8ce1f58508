#include "model/unit_id.h"

#include <string.h>

#include "base/text.h"

/* Whether `next` is one up from `name`, as 0B is from 0A and 10 from 09. */
static bool follows(const char *name, const char *next)
{
    long number = 0;
    long next_number = 0;
    size_t last = strlen(name) - 1;
    if (text_to_long(name, &number) && text_to_long(next, &next_number))
        return next_number == number + 1;
    return strncmp(name, next, last) == 0 && next[last] == name[last] + 1;
}

/* "ZZ, 01 to 64, none". */
static void add_names(struct buffer *out, const struct unit_ids *ids)
{
    for (size_t first = 0, last = 0; first < ids->count; first = ++last) {
        while (first > 0 && last + 1 < ids->count &&
               follows(ids->items[last].name, ids->items[last + 1].name))
            last++;
        buffer_add_item(out, ", ", ids->items[first].name);
        if (last > first)
            buffer_add_item(out, " to ", ids->items[last].name);
    }
}

const struct unit_id *unit_id_find(const struct model *model, const char *name, struct error *error)
{
    const struct unit_ids *ids = &model->unit_ids;
    for (size_t i = 0; i < ids->count; i++) {
        const struct unit_id *id = &ids->items[i];
        long number = 0;
        long own = 0;
        if (text_alike(id->name, name) ||
            (text_to_long(name, &number) && text_to_long(id->name, &own) && number == own))
            return id;
    }
    LOCAL_BUFFER(names);
    add_names(&names, ids);
    if (ids->count == 0)
        error_set(error, "%s has no unit addresses; leave unit-id out", model->id);
    else
        error_set(error, "unit-id cannot be '%s'; %s takes %s", name, model->id,
                  buffer_text(&names));
    return NULL;
}

const struct unit_id *unit_id_chosen(const struct model *model)
{
    return model->unit_ids.count > 0 ? &model->unit_ids.items[model->unit_ids.chosen] : NULL;
}

/* Whether `payload` starts with the prefix, whatever stands in the place of the address. */
static bool has_full_prefix(const struct model *model, struct span payload)
{
    struct span prefix = model->grammar.prefix;
    size_t at = model->unit_ids.at;
    size_t end = at + model->unit_ids.items[0].code.size;
    return payload.size >= end &&
           span_starts(payload, span_head(prefix, at), model->grammar.any_case) &&
           span_starts(span_after(payload, end), span_after(prefix, end), model->grammar.any_case);
}

const struct unit_id *unit_id_in(const struct model *model, struct span payload)
{
    const struct unit_ids *ids = &model->unit_ids;
    if (ids->count == 0)
        return NULL;
    bool is_full = has_full_prefix(model, payload);
    if (!is_full && !span_starts(payload, ids->short_prefix, model->grammar.any_case))
        return NULL;
    struct span code =
        span_head(span_after(payload, ids->at), is_full ? ids->items[0].code.size : 0);
    for (size_t i = 0; i < ids->count; i++) {
        if (span_same(ids->items[i].code, code, model->grammar.any_case))
            return &ids->items[i];
    }
    return NULL;
}

bool unit_id_is_specific(const struct model *model, const struct unit_id *id)
{
    return id && id != model->unit_ids.items && id->code.size > 0;
}

static struct span prefix_with(const struct model *model, const struct unit_id *id)
{
    return id && id->code.size == 0 ? model->unit_ids.short_prefix : model->grammar.prefix;
}

static void readdress(struct frame *out, const struct model *model, struct span payload,
                      const struct unit_id *from, const struct unit_id *to)
{
    frame_set(out, prefix_with(model, to));
    frame_add(out, span_after(payload, prefix_with(model, from).size));
    if (to->code.size > 0)
        memcpy(out->data + model->unit_ids.at, to->code.data, to->code.size);
}

void unit_id_apply(const struct model *model, struct buffer *payload)
{
    if (model->unit_ids.chosen == 0)
        return;
    struct frame changed;
    readdress(&changed, model, buffer_span(payload), model->unit_ids.items, unit_id_chosen(model));
    buffer_clear(payload);
    buffer_add(payload, frame_span(&changed));
    memory_wipe(&changed, sizeof changed);
}

struct span unit_id_normalise(const struct model *model, struct span payload, struct frame *scratch)
{
    const struct unit_id *id = unit_id_in(model, payload);
    if (!id || id == model->unit_ids.items)
        return payload;
    readdress(scratch, model, payload, id, model->unit_ids.items);
    return frame_span(scratch);
}

size_t unit_id_prefix_size(const struct model *model, struct span payload)
{
    const struct unit_id *id = unit_id_in(model, payload);
    return id || span_starts(payload, model->grammar.prefix, model->grammar.any_case)
               ? prefix_with(model, id).size
               : 0;
}
