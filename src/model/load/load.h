/* Turns a model file's sections into a model. */
#pragma once

#include "base/inifile.h"
#include "model/model.h"

enum {
    MODEL_FORMAT = 1
};

/* `top` is the model's own file, and `merged` is that file merged over those that it extends.
 * It is changed. NULL on a mistake. The caller frees the model with model_free(). */
struct model *model_from_ini(const char *id, const struct inifile *top, struct inifile *merged,
                             struct error *error);
