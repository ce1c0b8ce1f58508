/* Values of one model's controls, as a file gives them or as the projector did. */
#ifndef JOBS_COMMISSION_SETTINGS_H
#define JOBS_COMMISSION_SETTINGS_H

#include "jobs/json.h"

struct setting {
    bool is_listed; /* it has a value, or a reason for having none */
    bool has_value;
    struct value value;
    bool was_silent; /* the projector did not answer, as against saying no */
    bool is_lost;    /* it has no value, although by the model the unit should have given one */
    /* It is not to be written, but what depends on it is meant for `value` and no other. */
    bool is_required;
    char reason[200];
};

/* Its memory belongs to the arena that it was made in. */
struct settings {
    const struct model *model;
    struct setting *items; /* by control index */
};

struct settings settings_new(const struct model *model, struct arena *arena);
struct settings settings_copy(const struct settings *from, struct arena *arena);
struct setting *settings_at(const struct settings *settings, const struct control *control);
/* NULL when there is none. `control` may be NULL. */
const struct value *settings_value(const struct settings *settings, const struct control *control);
/* How many have a value. */
size_t settings_count(const struct settings *settings);

struct setting setting_of(const struct value *value);
struct setting setting_unread(const char *reason);
struct setting setting_required(const struct value *value);
bool setting_is(const struct setting *setting, const struct value *value);
json_t *setting_json(const struct setting *setting, const struct control *control);

#endif
