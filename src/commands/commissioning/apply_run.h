/* The work of `apply`: plans what to change, and writes each value only to the input and mode that
 * it is meant for. commands/apply.c shows the plan and the outcomes. */
#pragma once

#include "commands/commissioning/readout.h"
#include "commands/commissioning/snapshot_file.h"
#include "commands/commissioning/undo_file.h"
#include "commands/common/failed_writes.h"

struct setting_change {
    const struct control *control;
    struct setting before;
    struct value wanted;
    struct order_result result; /* not in a plan */
    bool is_held_back;          /* not sent because a change that it depends on has failed */
};

struct setting_changes {
    struct setting_change *items;
    size_t count;
};

/* Start with `job` and `snapshot`, and the rest zero. */
struct apply_run {
    struct job *job;
    const struct snapshot *snapshot;
    struct readout readout; /* its status says whether the run has stopped */
    struct undo_file undo;
    struct setting_changes plan;
    struct setting_changes done;
    struct failed_writes failed;
    struct setting input; /* the one that settings are going to */
    bool has_switched_input;
    const char *stop_reason; /* in a few words; NULL for a cancel or a failed link */
    char *undo_command;      /* for a shell; NULL until the undo file exists */
};

/* Reads the projector and fills in `plan`. On failure it has told the user. */
bool apply_run_plan(struct apply_run *run);
/* Saves the old values, writes what differs, and checks the result. Fills in `done`. */
void apply_run_write(struct apply_run *run);
enum status apply_run_status(const struct apply_run *run);
