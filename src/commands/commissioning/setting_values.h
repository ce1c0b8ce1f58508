/* Values of one model's controls, as a file gives them or as the projector did. */
#pragma once

#include "model/model.h"
#include "output/json.h"

struct setting {
    bool is_listed; /* it has a value, or a reason for having none */
    bool has_value;
    struct value value;   /* without `has_value`, it may be the unlisted code that the unit gave */
    bool was_silent;      /* the projector did not answer, as opposed to refusing */
    bool read_has_failed; /* the model says that it can be read now, but no value came */
    /* An input or mode that is not to be written. The settings that depend on it may be written
     * only if it has `value` anyway. */
    bool is_required;
    char reason[200];
};

/* Its memory belongs to the arena that it was made in. */
struct setting_values {
    const struct model *model;
    struct setting *items; /* by control index */
};

struct setting_values setting_values_new(const struct model *model, struct arena *arena);
struct setting_values setting_values_copy(const struct setting_values *from, struct arena *arena);
struct setting *setting_values_at(const struct setting_values *settings,
                                  const struct control *control);
/* NULL when there is none. `control` may be NULL. */
const struct value *setting_values_get(const struct setting_values *settings,
                                       const struct control *control);
/* How many have a value. */
size_t setting_values_count(const struct setting_values *settings);

struct setting setting_of(const struct value *value);
struct setting setting_unread(const char *reason);
bool setting_is(const struct setting *setting, const struct value *value);
/* Its value or its unlisted code; NULL when the unit gave neither. */
const struct value *setting_reading(const struct setting *setting);
/* Puts the unlisted codes among `settings` under the document's "unknown". */
void setting_values_add_unknown(json_t *document, const struct setting_values *settings);
json_t *setting_json(const struct setting *setting, const struct control *control);
