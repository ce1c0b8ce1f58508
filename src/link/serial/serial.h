/* Opens a serial port or another terminal: locked, raw, and at the right speed. */
#pragma once

#include "link/driver.h"
#include "link/serial/parity.h"

struct serial {
    int fd;
    struct sp_port *port; /* NULL for a terminal that libserialport does not know */
    bool is_pty;
    bool has_lowered_latency;
    bool marks_parity_errors; /* so what is read must pass through `parity` */
    struct parity_reader parity;
};

bool serial_open(struct serial *serial, const char *name, const struct line_settings *line,
                 struct link_failure *failure);
bool serial_set_line(struct serial *serial, const char *name, const struct line_settings *line,
                     struct error *error);
/* Gives written bytes until `deadline` to leave. */
void serial_close(struct serial *serial, usec deadline);
