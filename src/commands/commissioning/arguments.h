/* The options and files that snapshot, diff, apply and report are given. */
#pragma once

#include "commands/commissioning/snapshot_file.h"
#include "commands/common/job.h"

/* The command's own values, or else those of the profile that the console was opened with. */
struct texts arguments_option(const struct job *job, enum option_id id);
/* The last of those, or NULL. */
const char *arguments_option_text(const struct job *job, enum option_id id);

/* Each returns STATUS_DONE, or has told the user what is wrong. */
/* Checks that `path` can be written, and asks before it is replaced. */
enum status arguments_check_output_file(const struct job *job, const char *path);
/* Opens no port. */
enum status arguments_read_snapshot(const struct job *job, struct snapshot *snapshot,
                                    const char *path);
/* Fits it to the projector's model, which may have to be detected. */
enum status arguments_fit_snapshot(struct job *job, struct snapshot *snapshot);

/* except.c. Leaves out what the comma-separated `lists` of --except name. A word must mean
 * something on the snapshot's model or on `target`, the model that it is for. */
bool except_omit(struct snapshot *snapshot, struct texts lists, const struct model *target,
                 struct error *error);
