/* The list of commands, in the order of --help. To add one, write commands/NAME.c, which defines
 * `subcommand_NAME`, and add its row here. */
#pragma once

#include "commands/common/subcommand.h"

/* clang-format off */
#define EACH_SUBCOMMAND(ROW) \
    ROW(ports) \
    ROW(profiles) \
    ROW(models) \
    ROW(controls) \
    ROW(status) \
    ROW(get) \
    ROW(set) \
    ROW(press) \
    ROW(send) \
    ROW(detect) \
    ROW(bytes) \
    ROW(decode) \
    ROW(replay) \
    ROW(tap) \
    ROW(snapshot) \
    ROW(diff) \
    ROW(apply) \
    ROW(report) \
    ROW(audit) \
    ROW(sim)
/* clang-format on */

#define DECLARE_SUBCOMMAND(name) extern const struct subcommand subcommand_##name;
EACH_SUBCOMMAND(DECLARE_SUBCOMMAND)
