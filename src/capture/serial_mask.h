/* Hides the unit's serial number in a conversation, so that its owner can pass it on. */
#pragma once

#include "base/arena.h"
#include "model/model.h"
#include "protocol/record.h"

/* What was hidden. Start with {0}, and free the arena. */
struct serial_mask {
    struct span *pieces;
    size_t piece_count;
    struct arena arena;
};

/* Replaces each record that holds the serial number, whole, damaged or in part, with a copy that
 * has WIRE_MASK there. It needs all of them at once, as a unit may also have the number in its
 * name. The records are from record_copy(). */
void serial_mask_records(struct serial_mask *mask, const struct model *model,
                         struct record **records, size_t count);
/* Afterwards, hides the same in a text. */
void serial_mask_text(const struct serial_mask *mask, char *text);
