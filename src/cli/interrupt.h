/* Turns SIGINT, SIGTERM and SIGHUP into a request to cancel a one-shot command. */
#pragma once

#include <stdbool.h>

/* From here on such a signal cancels instead of ending the process; a second one ends it. */
void interrupt_catch(void);
/* Readable once the command is cancelled. -1 before interrupt_catch(). */
int interrupt_descriptor(void);
/* Cancels with no signal. */
void interrupt_cancel(void);
bool interrupt_was_signalled(void);
/* Call it when all is cleaned up. Ends the process by SIGINT if Ctrl-C was typed, or is from now
 * on: a shell goes on with its loop unless the command died of it. */
void interrupt_finish(void);
