/* Runs a command on every projector of a site, and gives one result for all. */
#pragma once

#include "commands/common/subcommand.h"

/* `job` has the command line and the user, and no connection. */
enum status site_command_run(const struct subcommand *subcommand, struct job *job);
