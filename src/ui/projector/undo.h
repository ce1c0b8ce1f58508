/* Undo in the settings. A change belongs to the input and the mode in which it was made, so the
 * unit is asked for those again before the old value is sent. */
#pragma once

#include "engine/order.h"

struct ui_projector;

/* Start with {0}. */
struct undo_stack {
    struct undo_entry *latest;
    uint64_t epoch;   /* the state's, when the changes were made */
    uint64_t read_id; /* of the check that is under way, or 0 */
    size_t checked;   /* how many checks the undo that is due has passed */
};

void undo_stack_free(struct undo_stack *stack);

/* For a write that has just been submitted as `id`. `before` is NULL when it is not known. */
void undo_remember(struct ui_projector *projector, const struct order *order, uint64_t id,
                   const struct value *before);
/* For every write that goes out, whoever ordered it. NULL for one that the model does not know. */
void undo_follow_write(struct ui_projector *projector, const struct control *written);
/* For every result, after orders_take_result(). */
void undo_take_result(struct ui_projector *projector, const struct order_result *result);
/* Call it when the state has changed. */
void undo_advance(struct ui_projector *projector);

/* Asks for the latest change to be undone. Returns its control, or NULL after saying why not. */
const struct control *undo_request(struct ui_projector *projector);
/* Those that were asked for and are not sent yet: of `control`, or with NULL of all. */
size_t undo_count_requested(const struct undo_stack *stack, const struct control *control);
