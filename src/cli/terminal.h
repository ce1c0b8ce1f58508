/* How a one-shot command reaches its user: the standard streams and the terminal. */
#pragma once

#include "commands/common/job.h"

/* It can be cancelled if interrupt_catch() was called before. */
const struct job_user *terminal_user(void);
/* False if the results could not be written. A reader that has left is no failure. */
bool terminal_finish(struct error *error);
