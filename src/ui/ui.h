/* The screen. Each of these runs it until the user quits. When a signal ends it, they leave that
 * signal's number in `*ended_by`, for the caller to raise again after cleaning up. */
#pragma once

#include "capture/replay.h"
#include "commands/site/site.h"

/* False without a terminal that can show it. Call it before anything is opened. */
bool ui_check(struct error *error);

/* Asks for whatever the connection lacks. False for a usage error, before the screen opens. */
bool ui_run_console(struct selection *selection, int *ended_by, struct error *error);
/* `address` is what the control system connects to. */
void ui_run_tap(struct selection *selection, const struct address *address, int *ended_by);
void ui_run_replay(struct selection *selection, struct replay *replay, const char *path,
                   int *ended_by);
/* The live table, from which the console opens on a row. */
void ui_run_site(struct site *site, int *ended_by);
