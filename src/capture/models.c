#include "capture/models.h"

#include <string.h>
#include <sys/stat.h>

#include "base/escape.h"
#include "base/paths.h"
#include "model/catalog.h"

/* The model's id, or its file: at the recorded path, beside the capture or among the user's. */
static const char *model_name(struct capture_models *models, const struct capture_header *header,
                              struct error *error)
{
    const char *path = header->model_file;
    if (!*path && *header->model && !strchr(header->model, '/'))
        return header->model;
    if (!*path) {
        error_set(error, "no header names the model; give -m MODEL");
        return NULL;
    }
    const char *name = paths_base_name(path);
    LOCAL_TEXT(in_config) = xasprintf("models/%s", name);
    const char *places[] = {
        path,
        arena_adopt(&models->arena, paths_sibling(models->capture_path, name)),
        arena_adopt(&models->arena, paths_config(in_config)),
    };
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        /* A capture may come from anyone, so it must not make us open a device. */
        struct stat status;
        if (places[i] && stat(places[i], &status) == 0 && S_ISREG(status.st_mode))
            return places[i];
    }
    error_set(error, "this capture needs the model file %s; put it beside the capture, or give -m",
              path);
    return NULL;
}

static struct overrides merge_overrides(struct capture_models *models, const struct model *model,
                                        const struct capture_header *header)
{
    struct overrides overrides = *models->overrides;
    struct span end = frame_span(&header->end);
    if (header->line.baud > 0 && overrides.baud == 0 && overrides.shape.data_bits == 0) {
        overrides.baud = header->line.baud;
        overrides.shape = header->line;
    }
    /* The terminator and the time-out of one model say nothing about another. */
    if (strcmp(model->id, header->model) != 0)
        return overrides;
    if (header->has_end && !overrides.has_end && !span_equal(end, model->framing.end)) {
        overrides.has_end = true;
        overrides.end = arena_span(&models->arena, end);
    }
    if (!overrides.unit_id && *header->unit_id)
        overrides.unit_id = header->unit_id;
    overrides.timeout =
        overrides.timeout > 0 ? overrides.timeout : header->timeout_ms * MILLISECOND;
    return overrides;
}

const struct model *capture_models_find(struct capture_models *models,
                                        const struct capture_header *header, struct error *error)
{
    LOCAL_BUFFER(key);
    buffer_printf(&key, "%s\n%s\n%s\n%ld\n%d%d\n%s\n", header->model, header->model_file,
                  LINE_TEXT(&header->line), header->timeout_ms, header->has_end,
                  header->is_network_form, header->unit_id);
    escape_hex(&key, frame_span(&header->end));
    for (size_t i = 0; i < models->count; i++) {
        if (span_equal(models->items[i].key, buffer_span(&key)))
            return models->items[i].model;
    }
    const char *name = models->given ? NULL : model_name(models, header, error);
    struct model *loaded = name ? catalog_open(name, error) : NULL;
    const struct model *base = models->given ? models->given : loaded;
    if (!base)
        return NULL;
    base = model_for_link(base, header->is_network_form);
    struct overrides overrides = merge_overrides(models, base, header);
    struct model *model = arena_array(&models->arena, 1, sizeof *model);
    *model = model_with_overrides(base, &overrides);
    struct known_model known = {arena_span(&models->arena, buffer_span(&key)), loaded, model};
    *ARENA_PUSH(&models->arena, models->items, models->count) = known;
    return model;
}

void capture_models_free(struct capture_models *models)
{
    for (size_t i = 0; i < models->count; i++)
        model_free(models->items[i].loaded);
    arena_free(&models->arena);
}
