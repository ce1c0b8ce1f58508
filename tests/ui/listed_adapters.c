/* Replaces the computer's ports with the links in the current folder that are named ttyUSB0 to
 * ttyUSB9. Each leads to a link named after its serial number, and that to a pseudo-terminal. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "link/serial/ports.h"

enum {
    MAX_ADAPTERS = 10
};

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names. */
bool __wrap_ports_describe(struct port *port, const char *path);
struct port *__wrap_ports_list(size_t *count);
const char *__wrap_ports_advice(void);
bool __wrap_platform_set_baud(int fd, unsigned baud);

/* A pseudo-terminal takes any rate, and many adapters do not. */
bool __wrap_platform_set_baud(int fd, unsigned baud)
{
    (void)fd;
    (void)baud;
    errno = EINVAL;
    return false;
}

const char *__wrap_ports_advice(void)
{
    return getenv("PORTS_ADVICE");
}

bool __wrap_ports_describe(struct port *port, const char *path)
{
    *port = (struct port){.description = "Acme UART", .usb_id = "0403:6001", .usb_place = "1-1:1"};
    text_copy(port->path, sizeof port->path, path);
    return strstr(path, "ttyUSB") &&
           readlink(path, port->serial_number, sizeof port->serial_number - 1) > 0;
}

struct port *__wrap_ports_list(size_t *count)
{
    struct port *ports = xcalloc(MAX_ADAPTERS, sizeof *ports);
    *count = 0;
    for (int i = 0; i < MAX_ADAPTERS; i++) {
        char path[16];
        text_format(path, sizeof path, "./ttyUSB%d", i);
        *count += __wrap_ports_describe(&ports[*count], path);
    }
    return ports;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
