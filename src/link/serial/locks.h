/* Keeps two programs off one serial port. Each failure is LINK_BUSY.
 *
 * `name` is the port as the user gave it, and `device` is that with symbolic links resolved. */
#pragma once

#include "link/driver.h"

/* Looks for a holder without opening the port, which could disturb it. */
bool locks_check(const char *name, const char *device, struct link_failure *failure);
/* Whether the open port is free of flock() and TIOCEXCL. */
bool locks_are_free(int fd);
/* Locks the open port until `fd` is closed. False when another program has the lock. */
bool locks_take(int fd);
/* Names the holder of a port that the system calls busy. Returns false. */
bool locks_name_holder(const char *name, const char *device, struct link_failure *failure);
