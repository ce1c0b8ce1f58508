/* Starting a tap from the command line, with or without a screen. */
#pragma once

#include "commands/common/job.h"
#include "session/tap.h"

/* Listens where --from says and prepares the job's connection, which must outlive the tap.
 * On failure it has told the user. */
enum status tap_open_for_job(struct job *job, struct tap **tap);
