/* The writes of one command that have failed, and the later ones that must stay unsent because of
 * them: after a refused input=dvi, a brightness would go to the old input. */
#ifndef COMMANDS_FAILED_WRITES_H
#define COMMANDS_FAILED_WRITES_H

#include "engine/order.h"

/* Start with the model, and the rest zero. */
struct failed_writes {
    const struct model *model;
    struct failed_write {
        const struct control *control;
        const char *text; /* "input=dvi"; a secret's name alone */
    } * items;
    size_t count;
    struct arena arena;
};

void failed_writes_add(struct failed_writes *failed, const struct control *control,
                       const struct value *wanted);
/* For when the control has since been given the value that later writes are meant for. */
void failed_writes_remove(struct failed_writes *failed, const struct control *control);
/* Whether a write of `control` must stay unsent. `result`, unless NULL, then says why. */
bool failed_writes_block(const struct failed_writes *failed, const struct control *control,
                         struct order_result *result);
void failed_writes_free(struct failed_writes *failed);

#endif
