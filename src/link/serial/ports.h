/* The serial ports of this computer. Listing them opens none. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Each text is printable, and empty when unknown. */
struct port {
    char path[256];
    char description[160];
    char stable_path[256]; /* stays the same when the adapter is plugged in again */
    char serial_number[64];
    char usb_id[10];    /* "0403:6001" */
    char usb_place[64]; /* "1-2.3:1.0/0": the USB socket, then which port of the adapter */
};

/* USB adapters first. The caller frees the array. */
struct port *ports_list(size_t *count);
/* False when `path`, which may be a symbolic link, is no serial port. */
bool ports_describe(struct port *port, const char *path);
/* Why an adapter that is plugged in may have no port, and what to do. NULL if there is none. */
const char *ports_advice(void);
