/* Dresses pseudo-terminals as USB adapters, so that libserialport itself opens them.
 *
 * It replaces the C library's functions that look into /sys, and those that reach a driver.
 * It is linked into the test, where it comes first just as if preloaded: a sanitizer's runtime
 * refuses to start behind a preloaded library. The computer's real ports are out of sight. */
#pragma once

#include "support/peers.h"

/* `socket` is such as "1-2". `serial_number` may be NULL. */
struct pty usb_plug(const char *socket, const char *serial_number);
/* A port on the main board. Type "0" is one that is not fitted. */
struct pty usb_add_built_in(const char *type);
/* Does nothing the second time. */
void usb_unplug(struct pty *pty);
/* A device in the list of the USB bus. It replaces the last one in that socket. */
void usb_add_to_bus(const char *socket, const char *vendor, const char *product, bool has_port);

/* The driver of all the adapters. It fails to set 57600 baud, and silently takes 9600 for 115200.
 * Each `_error` is the errno that a call fails with, or 0. */
extern struct usb_driver {
    int modem_lines;
    unsigned modem_line_reads; /* only libserialport reads them */
    int modem_error;
    int flags; /* of struct serial_struct */
    int flags_error;
    bool loses_lock_races; /* a port is free at one try of flock(), and taken at the next */
    unsigned lock_tries;
} usb_driver;
