/* replay: cli/main.c opens the console on the capture, so this command has nothing to run. */
#include "commands/subcommand_list.h"

const struct subcommand subcommand_replay = {
    .name = "replay",
    .usage = "FILE",
    .summary = "browse a capture in the console",
    .details = "The status panel shows the state as of the selected frame. No port is opened.",
    .takes = TAKES_FILE,
    .fewest_arguments = 1,
    .most_arguments = 1,
    .is_shell_only = true,
};
