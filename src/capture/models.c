#include "capture/models.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/escape.h"
#include "base/paths.h"
#include "model/catalog.h"

/* A capture may come from anyone, so it must not make us open a device. */
static bool is_plain_file(const char *path)
{
    struct stat status;
    return path && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Looks at the recorded path, else beside the capture, else among the user's models. */
static const char *find_model_file(struct capture_models *models, const char *path,
                                   struct error *error)
{
    struct arena *arena = &models->arena;
    const char *name = paths_base_name(path);
    const char *places[] = {
        path,
        arena_adopt(arena, paths_sibling(models->capture_path, name)),
        arena_adopt(arena, paths_config(arena_adopt(arena, xasprintf("models/%s", name)))),
    };
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (is_plain_file(places[i]))
            return places[i];
    }
    error_set(error, "this capture needs the model file %s; put it beside the capture, or give -m",
              path);
    return NULL;
}

static const char *model_name(struct capture_models *models, const struct capture_header *header,
                              struct error *error)
{
    if (*header->model_file)
        return find_model_file(models, header->model_file, error);
    if (*header->model && !strchr(header->model, '/'))
        return header->model;
    error_set(error, "no header names the model; give -m MODEL");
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
    overrides.timeout = overrides.timeout > 0 ? overrides.timeout : header->timeout;
    return overrides;
}

static const struct model *load(struct capture_models *models, const struct capture_header *header,
                                const char *key, struct error *error)
{
    const char *name = models->given ? NULL : model_name(models, header, error);
    struct model *loaded = name ? catalog_open(name, error) : NULL;
    const struct model *base = models->given ? models->given : loaded;
    if (!base)
        return NULL;
    struct overrides overrides = merge_overrides(models, base, header);
    struct model *model = arena_array(&models->arena, 1, sizeof *model);
    *model = model_with_overrides(base, &overrides);
    struct known_model known = {arena_text(&models->arena, key), loaded, model};
    *ARENA_PUSH(&models->arena, models->items, models->count) = known;
    return model;
}

const struct model *capture_models_find(struct capture_models *models,
                                        const struct capture_header *header, struct error *error)
{
    struct buffer key = {0};
    buffer_printf(&key, "%s\n%s\n%s\n%ld\n%d", header->model, header->model_file,
                  LINE_TEXT(&header->line), usec_to_ms(header->timeout), header->has_end);
    escape_hex(&key, frame_span(&header->end));
    size_t i = 0;
    while (i < models->count && strcmp(models->items[i].key, buffer_text(&key)) != 0)
        i++;
    const struct model *model =
        i < models->count ? models->items[i].model : load(models, header, buffer_text(&key), error);
    buffer_free(&key);
    return model;
}

void capture_models_free(struct capture_models *models)
{
    for (size_t i = 0; i < models->count; i++)
        model_free(models->items[i].loaded);
    arena_free(&models->arena);
}
