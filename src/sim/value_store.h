/* The values that the simulated projector holds, and what it reports for them. */
#pragma once

#include "model/value.h"

struct stored_value {
    bool has_value;
    bool is_pinned;     /* the user chose it, so no `report` rule replaces it */
    struct value value; /* with no value, it may still hold the code for "none" */
};

/* Both arrays go by the control's index. */
struct value_store {
    const struct model *model;
    struct stored_value *held;
    struct stored_value *reported; /* filled as each is asked for */
};

/* NULL for no value. */
const struct value *value_store_get(const struct value_store *store, const struct control *control);
/* After the model's `report` rules. Valid until that control is next asked for. */
const struct stored_value *value_store_reported(const struct value_store *store,
                                                const struct control *control);
/* The reported values, to judge conditions on. */
struct values value_store_values(const struct value_store *store);

/* Also updates the other controls that are read from the same code. */
void value_store_put(struct value_store *store, const struct control *control,
                     const struct value *value);
void value_store_put_number(struct value_store *store, const struct control *control,
                            double number);
void value_store_put_choice(struct value_store *store, const struct control *control,
                            const struct choice *choice);
/* The same, from the code that a read gives. False for one that the unit could not send. */
bool value_store_put_code(struct value_store *store, const struct control *control,
                          struct span code);

/* Whether this unit has that choice and can be set to it. */
bool value_store_can_select(const struct value_store *store, const struct control *control,
                            const struct choice *choice);
/* The first such choice after that of `after`, which may be NULL. NULL when there is none. */
const struct choice *value_store_next_choice(const struct value_store *store,
                                             const struct control *control,
                                             const struct value *after);
