/* Fitting bytes to a pattern, and filling a pattern in. */
#pragma once

#include "model/value_code.h"

enum {
    MAX_FIELDS = 20
};

struct field {
    const struct control *control;
    bool has_value;    /* false where the unit says that there is none, or `value` is unlisted */
    bool is_free_text; /* see WIRE_FREE_TEXT */
    struct value value;
};

/* Fills in all but the value, which `verdict` is about. */
void field_set_verdict(struct field *field, const struct control *control,
                       enum wire_verdict verdict);

/* The values that one frame carries. */
struct fields {
    size_t count;
    struct field items[MAX_FIELDS];
};

const struct field *fields_find(const struct fields *fields, const struct control *control);
/* For a `struct values` whose context is a `struct fields`. */
const struct value *fields_value(const void *fields, const struct control *control);

struct pattern_context {
    enum wire_side side;
    bool any_case;
    struct span request; /* for a reply: the payload of the request that it answers */
};

/* On a match, adds the values to `fields`, which may be NULL. */
bool pattern_match(const struct pattern *pattern, const struct pattern_context *context,
                   struct span payload, struct fields *fields);
/* The same for a reply, where a field may also be what value_code_decode_unlisted() takes. */
bool pattern_match_unlisted(const struct pattern *pattern, const struct pattern_context *context,
                            struct span payload, struct fields *fields);
/* Whether `payload` has the pattern's fixed start and end. `middle` gets what lies between. */
bool pattern_match_ends(const struct pattern *pattern, const struct pattern_context *context,
                        struct span payload, struct span *middle);
/* The first that matches, or NULL. */
const struct pattern *patterns_match(const struct patterns *patterns,
                                     const struct pattern_context *context, struct span payload,
                                     struct fields *fields);
/* Appends the bytes. False when a value that it needs is missing. */
bool pattern_render(struct buffer *out, const struct pattern *pattern,
                    const struct pattern_context *context, const struct values *values);
/* The fixed bytes of its first token; empty if it starts with a value. */
struct span pattern_lead(const struct pattern *pattern, struct span request);
bool pattern_has_field(const struct pattern *pattern, const struct control *control);
