/* The control lines of a serial port. A set of them has the bit 1 << line for each that is on. */
#pragma once

enum modem_line {
    MODEM_DTR, /* these two are our outputs */
    MODEM_RTS,
    MODEM_CTS,
    MODEM_DSR,
    MODEM_DCD,
    MODEM_RI,
    MODEM_LINE_COUNT,
};

enum {
    NO_MODEM_LINES = -1 /* in place of a set, as for a pseudo-terminal */
};

int modem_lines_read(int fd);
const char *modem_line_name(enum modem_line line);
