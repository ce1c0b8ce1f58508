/* Dresses pseudo-terminals as USB adapters, so that libserialport itself opens them.
 *
 * It replaces the C library's functions that look into /sys/class/tty, and the modem-line ioctls.
 * It is linked into the test, where it comes first just as if preloaded: a sanitizer's runtime
 * refuses to start behind a preloaded library. The computer's real ports are out of sight. */
#ifndef TESTS_USB_SHIM_H
#define TESTS_USB_SHIM_H

#include "support/peers.h"

/* `socket` is such as "1-2". `serial_number` may be NULL. */
struct pty usb_plug(const char *socket, const char *serial_number);
/* A port on the main board. Type "0" is one that is not fitted. */
struct pty usb_add_built_in(const char *type);
/* Does nothing the second time. */
void usb_unplug(struct pty *pty);
/* Only libserialport reads them, on each port that it opens. */
unsigned usb_modem_line_reads(void);

#endif
