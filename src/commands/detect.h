/* The `detect` command, which also finds the model for a command that was given none. */
#pragma once

#include "commands/common/job.h"

/* The job's connection must have a port and must not be open. On success it has the model, the
 * baud rate and the TCP port that were found. On failure the user has been told the problem and
 * the advice. It shows progress, and can be cancelled. */
enum status detect_and_adopt(struct job *job);
