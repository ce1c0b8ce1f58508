/* Keeps the process's table of file descriptors usable. */
#pragma once

#include <stddef.h>

/* Call it before anything is opened. If the program was started with stdout closed, the serial port
 * would otherwise become descriptor 1, and our output would go to the projector. */
void descriptors_reserve_standard(void);
/* Calls fatal_exit() unless a few are free. Searches for models, ports and terminal types pass over
 * what cannot be opened, and would report that there are none. */
void descriptors_require_spare(void);
/* How many more can be opened. It stops counting at `enough`. */
size_t descriptors_count_spare(size_t enough);
