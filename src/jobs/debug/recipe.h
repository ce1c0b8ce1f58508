/* The exact bytes of one request, in the forms that control programs want. Nothing is sent. */
#ifndef JOBS_DEBUG_RECIPE_H
#define JOBS_DEBUG_RECIPE_H

#include "jobs/json.h"

struct recipe {
    struct frame frame;
    char meaning[256]; /* "set brightness 12" */
    char note[512];    /* what stands in for parts that are not known, and the like; or empty */
};

/* With a `value`, the write. Without, the press of a key or an action, the write of a secret with
 * a stand-in for it, or else the read. `known` has the values of other controls, or is NULL. */
bool recipe_make(struct recipe *recipe, const struct model *model, const struct control *control,
                 const struct value *value, const struct values *known, struct error *error);
/* Appends the meaning, a line for each form, and the note, each with its newline. */
void recipe_print(struct buffer *out, const struct recipe *recipe);
json_t *json_of_recipe(const struct recipe *recipe);

#endif
