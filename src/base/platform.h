/* What POSIX has no call for; the code is in platform/. Where a system has no way, the answer is
 * "unknown": NULL, 0 or false. The caller frees each text. A `device` is a path without symbolic
 * links. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* events.c */

/* One descriptor that serves as both ends of a non-blocking pipe for waking a thread, or -1. */
int platform_event_descriptor(void);

/* memory.c */

/* Says that many threads are about to allocate this much between them. Where it can, the system
 * then supplies it in huge pages, since a page fault is slow on a virtual machine. */
void platform_expect_allocations(size_t size);

/* processes.c */

/* The running program's file. */
char *platform_program_path(void);
char *platform_process_name(pid_t pid);

/* The process that has an flock on `device`. */
pid_t platform_lock_holder(const char *device);
/* The newest process, among those that we may look into, that has `device` open. Never this one,
 * nor one that only keeps a Bluetooth port connected. */
pid_t platform_other_opener(const char *device);
/* serial_devices.c */

/* Whether a program has locked the open terminal with TIOCEXCL. */
bool platform_is_exclusive(int fd);
/* Asks the driver to pass on received bytes at once, or not to. True if that changed anything. */
bool platform_set_low_latency(int fd, bool is_on);
/* A terminal's rate as a number, for those that termios has no name for. The first sets errno. */
bool platform_set_baud(int fd, unsigned baud);
unsigned platform_baud(int fd);
bool platform_is_pty(const char *device);
/* Whether this character device is known not to be a terminal, without opening it. */
bool platform_is_no_terminal(dev_t number);

/* Calls `visit` with each serial port's path, opening none. */
bool platform_each_serial_device(void (*visit)(void *context, const char *device), void *context);
/* A name for `device` that survives plugging it in again. */
char *platform_stable_path(const char *device);
/* "1-2.3:1.0/0": the USB socket, then after the colon which of the adapter's ports this is. */
char *platform_usb_place(const char *device);
/* Whether a device with an id such as "1a86:7523" is on the USB bus and has no serial port. */
bool platform_usb_lacks_port(const char *usb_id);

/* tcp.c */

/* Makes a TCP socket notice a vanished peer within seconds, and not hours. */
void platform_hasten_keepalive(int fd);
/* The poll() event for a peer's close that has arrived behind unread bytes. */
short platform_peer_closed_event(void);
