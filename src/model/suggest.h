/* From the words that people use to the controls of a model: for searches, and for near misses. */
#pragma once

#include "base/buffer.h"
#include "model/model.h"

/* How well a search term fits a control, the best first. */
enum search_fit {
    FIT_NAME,
    FIT_START_OF_NAME,
    FIT_WORD_OF_NAME,
    FIT_OTHER_NAME,
    FIT_VALUE,
    FIT_ANYWHERE, /* in its name or its group */
    FIT_NONE,
};

enum search_fit suggest_fit(const struct control *control, const char *term);

/* Each appends "; did you mean 'a' or 'b'?", or returns false. */

/* The other controls that a name may stand for: "keystone", "flip", "volme". */
bool suggest_names(struct buffer *out, const struct model *model, const char *name);
/* The commands that do what the words say: "power off" gives 'set power=off', and so does
 * "power-off". Each starts with `lead`. A password in `words` is not repeated. */
bool suggest_commands(struct buffer *out, const struct model *model, const char *words,
                      const char *lead);
