/* The old values that an apply replaces, kept as a snapshot that restores them.
 *
 * A projector may keep settings for each input and each mode. So an old value is kept together with
 * the input and modes that it was found under, and restoring selects those again, last first. */
#pragma once

#include "commands/commissioning/setting_values.h"

struct undo_file {
    char *path; /* NULL until it is first saved */
    bool is_simulated;
    const char *place; /* the room and the port, printable */
    bool is_unsaved;
    /* A new layer starts whenever the apply changes the input or a mode. */
    struct undo_layer {
        struct setting_values modes;
        struct setting_values old;
    } * layers; /* the first is how the projector was found */
    size_t layer_count;
    struct arena *arena;
};

/* Its memory belongs to `arena`. */
void undo_file_init(struct undo_file *undo, const struct setting_values *found, bool is_simulated,
                    struct arena *arena);

/* Whether writing `mode` may put another value in the place of `control`'s. */
bool undo_file_depends_on(const struct control *control, const struct control *mode);
/* Keeps the value, unless one is kept already under the present input and modes. */
void undo_file_keep(struct undo_file *undo, const struct control *control,
                    const struct setting *old);
/* Call it before a choice is written. If it is an input or mode whose old value is unknown, the
 * values found under it are dropped, since restoring would write them to a different one. */
void undo_file_leave_mode(struct undo_file *undo, const struct control *choice);
/* Notes that a choice has changed: if it is a mode, later values belong to it. */
void undo_file_enter_mode(struct undo_file *undo, const struct control *choice,
                          const struct value *value);
/* The first call makes a new file in the state folder; later ones bring it up to date. */
bool undo_file_save(struct undo_file *undo, struct error *error);
