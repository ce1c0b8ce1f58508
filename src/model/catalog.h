/* Finds model files: the user's own first, then the shipped ones. */
#pragma once

#include "model/model.h"

/* `name` is an id, any name of a model in any case, or a file's path. NULL on failure. */
struct model *catalog_open(const char *name, struct error *error);
/* A model file's bytes, as if they stood at `path`. */
struct model *catalog_parse(struct span content, const char *path, struct error *error);

struct catalog {
    struct model **models; /* by id */
    size_t count;
    struct error *mistakes; /* one for each file that did not load */
    size_t mistake_count;
};

void catalog_load(struct catalog *catalog);
/* Far quicker, but each model has only its id, names and path, and its file may not load. */
void catalog_load_names(struct catalog *catalog);
void catalog_free(struct catalog *catalog);
/* Whether `name` is the model's id, name or one of its aliases. */
bool model_is_called(const struct model *model, const char *name);
