/* The exact bytes of one request, in the forms that control programs want. Nothing is sent. */
#ifndef OUTPUT_REQUEST_FORMATS_H
#define OUTPUT_REQUEST_FORMATS_H

#include "output/json.h"

struct request_formats {
    struct frame frame;
    char meaning[256]; /* "set brightness 12" */
    char note[512];    /* what stands in for parts that are not known, and the like; or empty */
};

/* With a `value`, the write. Without, the press of a key or an action, the write of a secret with
 * a stand-in for it, or else the read. `known` has the values of other controls, or is NULL. */
bool request_formats_make(struct request_formats *recipe, const struct model *model,
                          const struct control *control, const struct value *value,
                          const struct values *known, struct error *error);
/* Appends the meaning, a line for each form, and the note, each with its newline. */
void request_formats_print(struct buffer *out, const struct request_formats *recipe);
json_t *json_of_request_formats(const struct request_formats *recipe);

#endif
