/* How a one-shot command reaches its user: the standard streams, the terminal, and Ctrl-C. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include "jobs/job.h"

/* From here on an interrupt cancels the job instead of ending the process; a second one ends it. */
const struct job_user *terminal_user(void);
/* Returns `status`, unless results could not be written. */
enum status terminal_finish(enum status status);

#endif
