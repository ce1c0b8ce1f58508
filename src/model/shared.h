/* Lets many users of a model share one copy. A site needs that for its hundreds of units. */
#pragma once

#include "model/model.h"

/* Between these two, each model is loaded once, and model_free() leaves it alone. Call them while
 * no other thread runs. */
void shared_models_begin(void);
void shared_models_end(void);

typedef struct model *model_loader(const char *name, struct error *error);
/* What `load` gives for `name`, or has given for it since shared_models_begin(). */
struct model *shared_models_get(const char *name, model_loader *load, struct error *error);
