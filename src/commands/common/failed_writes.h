/* The writes of one command that have failed, and the later ones that must stay unsent because of
 * them: after a refused input=dvi, a brightness would go to the old input. */
#pragma once

#include "engine/order.h"

/* Start with the model and an arena to use, and the rest zero. */
struct failed_writes {
    const struct model *model;
    struct arena *arena;
    struct failed_write {
        const struct control *control;
        const char *text; /* "input=dvi"; a secret's name alone */
    } * items;
    size_t count;
};

void failed_writes_add(struct failed_writes *failed, const struct control *control,
                       const struct value *wanted);
/* For when the control has since been given the value that later writes are meant for. */
void failed_writes_remove(struct failed_writes *failed, const struct control *control);
/* Whether a write of `control` must stay unsent. `result`, unless NULL, then says why. */
bool failed_writes_block(const struct failed_writes *failed, const struct control *control,
                         struct order_result *result);
