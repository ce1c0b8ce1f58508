/* Whether a word looks like the name or the value of a secret. For this folder alone. */
#pragma once

#include "model/model.h"
#include "model/value_code.h"

/* One in every three letters, and none in a short name. */
size_t secret_allowed_mistakes(struct span name);
/* Whether `word` is `name` with no more mistakes than that. */
bool secret_name_is_near(struct span word, struct span name);
/* A mask counts too, since a capture holds its secrets already masked. */
bool secret_may_hold(const struct control *secret, uint8_t byte);
/* Whether `word` could be the value of a secret that takes no letters. */
bool secret_has_shape(const struct model *model, struct span word);
