/* The text of --help, made from the tables of commands and options. */
#pragma once

#include "commands/common/subcommand.h"

/* For one command, or with NULL for the program. */
void help_print(const struct subcommand *subcommand);
