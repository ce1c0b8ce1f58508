/* The small languages inside a model file's values: patterns, conditions and effects. */
#pragma once

#include "model/load/reader.h"

/* With the prefix and suffix around it. {value} is `self`'s. */
struct pattern syntax_request(struct loader *loader, const struct ini_entry *entry,
                              const struct control *self);
/* Alternatives with "|" between them. `entry` and `self` may be NULL. */
struct patterns syntax_replies(struct loader *loader, const struct ini_entry *entry,
                               const struct control *self);

struct condition syntax_condition(struct loader *loader, const struct ini_entry *entry,
                                  const char *text);
struct condition reader_condition(const struct reader *reader, const char *key);
void syntax_effects(struct loader *loader, const struct ini_entry *entry, struct control *control);
