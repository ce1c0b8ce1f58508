/* Finds the model that a capture's header names, with the line settings, terminator and time-out
 * that the header records. */
#pragma once

#include "capture/parse.h"
#include "model/overrides.h"

/* Owns the models, so that a file with many headers loads each once. Set the first three fields. */
struct capture_models {
    const struct model *given; /* may be NULL; it and the overrides win over a header */
    const struct overrides *overrides;
    const char *capture_path;
    struct known_model {
        struct span key;
        struct model *loaded; /* NULL for the given one */
        const struct model *model;
    } * items;
    size_t count;
    struct arena arena;
};

/* NULL on failure. */
const struct model *capture_models_find(struct capture_models *models,
                                        const struct capture_header *header, struct error *error);
void capture_models_free(struct capture_models *models);
