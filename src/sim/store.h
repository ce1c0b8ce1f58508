/* The values that the simulated projector holds, and what it reports for them. */
#ifndef SIM_STORE_H
#define SIM_STORE_H

#include "model/value.h"

struct slot {
    bool has_value;
    bool is_pinned;     /* the user chose it, so no `report` rule replaces it */
    struct value value; /* without a value, its code may still say so */
};

/* Both arrays go by the control's index. */
struct store {
    const struct model *model;
    struct slot *held;
    struct slot *reported; /* filled as each is asked for */
};

/* No control has a value yet. */
void store_init(struct store *store, const struct model *model);
void store_free(struct store *store);

/* NULL for no value. */
const struct value *store_held(const struct store *store, const struct control *control);
/* After the model's `report` rules. Valid until that control is next asked for. */
const struct slot *store_report(const struct store *store, const struct control *control);
/* The reported values, to judge conditions on. */
struct values store_values(const struct store *store);

/* Controls that share its code follow. */
void store_put(struct store *store, const struct control *control, const struct value *value);
/* The same, from the code that a read gives. False for one that the unit could not send. */
bool store_put_code(struct store *store, const struct control *control, struct span code);

/* Whether this unit has that choice and can be set to it. */
bool store_can_select(const struct store *store, const struct control *control,
                      const struct choice *choice);
/* The first such choice, or the one after the held one. NULL when there is none. */
const struct choice *store_first_choice(const struct store *store, const struct control *control);
const struct choice *store_next_choice(const struct store *store, const struct control *control);

#endif
