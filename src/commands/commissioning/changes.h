/* What an apply plans to write and how that went, and how both are shown. */
#ifndef COMMANDS_COMMISSIONING_CHANGES_H
#define COMMANDS_COMMISSIONING_CHANGES_H

#include "commands/commissioning/snapshot_file.h"

struct change {
    const struct control *control;
    struct setting before;
    struct value wanted;
    struct order_result result; /* not in a plan */
    bool is_held_back;          /* not sent because a change that it depends on has failed */
};

/* Start with {0}. */
struct changes {
    struct change *items;
    size_t count;
    struct arena arena;
};

/* The new one has not been sent. It is valid until the next is added. */
struct change *changes_add(struct changes *changes, const struct control *control,
                           const struct setting *before, const struct value *wanted);
/* The latest for that control, or NULL. */
struct change *changes_find(const struct changes *changes, const struct control *control);
enum status changes_status(const struct changes *done);
void changes_free(struct changes *changes);

/* These two print nothing with --json. */
void changes_show_plan(const struct job *job, const struct changes *plan,
                       const struct snapshot *snapshot);
void changes_show_outcomes(const struct job *job, const struct changes *done);

json_t *changes_json(const struct changes *changes, bool has_outcomes);
json_t *omissions_json(const struct snapshot *snapshot);

#endif
