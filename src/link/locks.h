/* Keeps two programs off one serial port. Each function fails with LINK_BUSY.
 *
 * `name` is the port as the user gave it, and `device` is that with symbolic links resolved. */
#ifndef LINK_LOCKS_H
#define LINK_LOCKS_H

#include "link/driver.h"

/* Looks for a holder without opening the port, which could disturb it. */
bool locks_check(const char *name, const char *device, struct link_failure *failure);
/* Locks the open port until `fd` is closed. */
bool locks_take(int fd, const char *name, const char *device, struct link_failure *failure);
/* Names the holder of a port that the system calls busy. Returns false. */
bool locks_blame(const char *name, const char *device, struct link_failure *failure);

#endif
