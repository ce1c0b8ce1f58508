/* --except: settings to leave out, by name, by group, or by the first word of their names. */
#ifndef COMMANDS_COMMISSIONING_EXCEPT_H
#define COMMANDS_COMMISSIONING_EXCEPT_H

#include "commands/commissioning/snapshot_file.h"
#include "commands/options.h"

/* Each of `lists` is comma-separated. A word must mean something on the snapshot's model or on
 * `target`, the model that it is for. */
bool except_omit(struct snapshot *snapshot, struct texts lists, const struct model *target,
                 struct error *error);

#endif
