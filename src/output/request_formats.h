/* The exact bytes of one request, in the notations that control programs want. Nothing is sent. */
#pragma once

#include "model/model.h"
#include "model/request.h"
#include "output/json.h"

struct request_formats {
    struct frame frame;
    bool is_binary;
    char meaning[256]; /* "set brightness 12" */
    char note[512];    /* placeholders, other variants and warnings; or empty */
};

/* With a `value`, the write. Without, the press of a key or an action, the write of a secret with
 * a placeholder for it, or else the read. `known` has the values of other controls, or is NULL. */
bool request_formats_make(struct request_formats *formats, const struct model *model,
                          const struct control *control, const struct value *value,
                          const struct values *known, struct error *error);
/* Appends the meaning, a line for each notation, and the note, each with its newline. */
void request_formats_print(struct buffer *out, const struct request_formats *formats);
json_t *json_of_request_formats(const struct request_formats *formats);
