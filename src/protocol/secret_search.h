/* Finds a password in a request that was mistyped, or written out in hex or with escapes. */
#ifndef PROTOCOL_SECRET_SEARCH_H
#define PROTOCOL_SECRET_SEARCH_H

#include "model/model.h"

/* Where in `text` a secret starts, or would if more followed; else SPAN_NOT_FOUND. In anything but
 * another known request, that is behind a secret's code (00PASS1234), behind nearly that code
 * (00PAS1234), or at digits that could be a password (00PW1234). */
size_t secret_search(const struct model *model, struct span text);

/* Whether `word` is `name` with at most one mistake in every three letters. */
bool secret_name_is_near(struct span word, struct span name);
/* Whether `word` could be the value of a secret that takes no letters. */
bool secret_has_shape(const struct model *model, struct span word);

#endif
