/* The address in a request, for protocols where several units may share a line. A model's patterns
 * all hold its default address, so another is put in after encoding and taken out before matching.
 */
#pragma once

#include "model/model.h"

/* The model's address of that name; "5" also finds "05". */
const struct unit_id *unit_id_find(const struct model *model, const char *name,
                                   struct error *error);
/* What --unit-id has chosen, or else the default. NULL for a model without addresses. */
const struct unit_id *unit_id_chosen(const struct model *model);
/* The address that a request's payload has. NULL for one that the model lacks. */
const struct unit_id *unit_id_in(const struct model *model, struct span payload);
/* False for NULL, for the default and for a request without an address: those reach any unit. */
bool unit_id_is_specific(const struct model *model, const struct unit_id *id);

/* Gives a payload with the default address the chosen one. */
void unit_id_apply(const struct model *model, struct buffer *payload);
/* `payload` with the default address in place of its own. The result may lie in `scratch`. */
struct span unit_id_normalise(const struct model *model, struct span payload,
                              struct frame *scratch);
/* What stands before the command: the prefix, or the short one where the address is left out. */
size_t unit_id_prefix_size(const struct model *model, struct span payload);
