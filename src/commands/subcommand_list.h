/* Each command is defined beside its code. verbs.c puts them in order. */
#ifndef COMMANDS_SUBCOMMAND_LIST_H
#define COMMANDS_SUBCOMMAND_LIST_H

#include "commands/subcommand.h"

extern const struct subcommand subcommand_ports;
extern const struct subcommand subcommand_models;
extern const struct subcommand subcommand_controls;
extern const struct subcommand subcommand_status;
extern const struct subcommand subcommand_get;
extern const struct subcommand subcommand_set;
extern const struct subcommand subcommand_press;
extern const struct subcommand subcommand_send;
extern const struct subcommand subcommand_detect;
extern const struct subcommand subcommand_bytes;
extern const struct subcommand subcommand_decode;
extern const struct subcommand subcommand_replay;
extern const struct subcommand subcommand_tap;
extern const struct subcommand subcommand_snapshot;
extern const struct subcommand subcommand_diff;
extern const struct subcommand subcommand_apply;
extern const struct subcommand subcommand_report;
extern const struct subcommand subcommand_sim;

#endif
