#include "link/serial/modem_lines.h"

#include <sys/ioctl.h>

static const struct {
    const char *name;
    int flag;
} lines[MODEM_LINE_COUNT] = {
    [MODEM_DTR] = {"DTR", TIOCM_DTR}, [MODEM_RTS] = {"RTS", TIOCM_RTS},
    [MODEM_CTS] = {"CTS", TIOCM_CTS}, [MODEM_DSR] = {"DSR", TIOCM_DSR},
    [MODEM_DCD] = {"DCD", TIOCM_CAR}, [MODEM_RI] = {"RI", TIOCM_RNG},
};

int modem_lines_read(int fd)
{
    int flags = 0;
    int raised = 0;
    if (ioctl(fd, TIOCMGET, &flags) != 0)
        return NO_MODEM_LINES;
    for (enum modem_line line = 0; line < MODEM_LINE_COUNT; line++)
        raised |= flags & lines[line].flag ? 1 << line : 0;
    return raised;
}

const char *modem_line_name(enum modem_line line)
{
    return lines[line].name;
}
