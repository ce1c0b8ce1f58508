/* What data/projcon.bash asks: the words that may follow a command line. It opens no port. */
#ifndef COMMANDS_COMPLETION_H
#define COMMANDS_COMPLETION_H

#include <stdbool.h>

/* Called as `projcon --complete LINE PART`. It is for that script alone, so no help lists it. */
#define COMPLETION_REQUEST "--complete"

/* `line` ends at the cursor, and `part` is the end of it that the shell will replace. Prints each
 * replacement on a line. False when a file's name would do too. */
bool completion_print(const char *line, const char *part);

#endif
