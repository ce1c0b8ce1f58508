/* What --baud, --line, --eol, --checksum, --timeout or a capture's header put in place of a model's
 * own. */
#pragma once

#include "model/model.h"

/* {0} overrides nothing. */
struct overrides {
    unsigned baud;
    struct line_settings shape; /* as from "8N1"; unset while data_bits is 0; baud is unused */
    bool has_end;
    struct span end;
    bool has_checksum;
    const struct checksum_kind *checksum; /* NULL for none */
    usec timeout;
    const char *unit_id; /* one that the model lacks is ignored */
};

/* Refuses a terminator or a checksum that this model would ignore. `model` is NULL while unknown.
 */
bool overrides_check(const struct overrides *overrides, const struct model *model,
                     struct error *error);
/* The model as one link uses it. The result is small: it borrows all else from the two arguments,
 * and is not freed. */
struct model model_with_overrides(const struct model *model, const struct overrides *overrides);
