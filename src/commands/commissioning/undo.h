/* The old values that an apply replaces, kept as a snapshot that restores them.
 *
 * A projector may keep settings for each input and each mode. So an old value is kept together with
 * the input and modes that it was found under, and restoring retraces those, last first. */
#ifndef COMMANDS_COMMISSIONING_UNDO_H
#define COMMANDS_COMMISSIONING_UNDO_H

#include "commands/commissioning/setting_values.h"

struct undo {
    const char *path; /* NULL until it is first saved */
    bool is_simulated;
    bool has_news;
    struct undo_layer {
        struct setting_values modes;
        struct setting_values old;
    } * layers; /* the first is how the projector was found */
    size_t layer_count;
    struct arena arena;
};

void undo_init(struct undo *undo, const struct setting_values *found, bool is_simulated);
void undo_free(struct undo *undo);

/* Whether writing `mode` may put another value in the place of `control`'s. */
bool undo_depends_on(const struct control *control, const struct control *mode);
/* Keeps the value, unless one is kept already under the present input and modes. */
void undo_keep(struct undo *undo, const struct control *control, const struct setting *old);
/* Call it before a choice is written. An input or mode whose old value is unknown cannot be
 * returned to, so the values found under it are given up: they would go to another. */
void undo_leave(struct undo *undo, const struct control *choice);
/* Notes that a choice has changed: if it is a mode, later values belong to it. */
void undo_enter(struct undo *undo, const struct control *choice, const struct value *value);
/* The first call makes a new file in the state folder; later ones bring it up to date. */
bool undo_save(struct undo *undo, struct error *error);
/* Appends the command that applies the file: for a shell with the link's `options`, or for the
 * console with NULL. */
void undo_command(struct buffer *out, const char *path, const struct options *options);

#endif
