/* One run of `apply`. apply.c plans it and shows how it went, and apply_write.c carries it out. */
#ifndef COMMANDS_COMMISSIONING_APPLY_H
#define COMMANDS_COMMISSIONING_APPLY_H

#include "commands/commissioning/changes.h"
#include "commands/commissioning/read_settings.h"
#include "commands/commissioning/undo.h"
#include "commands/failed_writes.h"

struct application {
    struct job *job;
    const struct snapshot *snapshot;
    struct survey survey;
    struct undo undo;
    struct changes plan;
    struct changes done;
    size_t writes;
    struct failed_writes failed;
    struct setting input; /* the one that settings are going to */
    bool has_switched_input;
    const char *stop_reason; /* in a few words; NULL for a cancel or a failed link */
};

/* Saves the old values, writes what differs, and checks the result. Fills in `done`. */
void apply_write(struct application *run);
void apply_tell_how_to_restore(const struct application *run);

#endif
