#include "link/serial/termios_setup.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "base/platform.h"

static const struct speed {
    unsigned baud;
    speed_t code;
} speeds[] = {
    {50, B50},         {75, B75},           {110, B110},         {134, B134},
    {150, B150},       {200, B200},         {300, B300},         {600, B600},
    {1200, B1200},     {1800, B1800},       {2400, B2400},       {4800, B4800},
    {9600, B9600},     {19200, B19200},     {38400, B38400},     {57600, B57600},
    {115200, B115200}, {230400, B230400},
#ifdef B921600
    {460800, B460800}, {921600, B921600},
#endif
#ifdef B4000000
    {500000, B500000}, {1000000, B1000000}, {2000000, B2000000}, {4000000, B4000000},
#endif
};

bool termios_make_raw(int fd)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0)
        return false;
    settings.c_iflag = 0;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD | HUPCL) & ~(tcflag_t)CRTSCTS;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    return tcsetattr(fd, TCSANOW, &settings) == 0;
}

bool termios_mark_parity_errors(int fd, bool is_on)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0)
        return false;
    settings.c_iflag = is_on ? INPCK | PARMRK : 0;
    /* Bytes that came before the change would be misread. */
    return tcsetattr(fd, TCSANOW, &settings) == 0 && tcflush(fd, TCIFLUSH) == 0;
}

static tcflag_t shape_flags(const struct line_settings *line)
{
    static const tcflag_t sizes[] = {CS5, CS6, CS7, CS8};
    static const tcflag_t parities[] = {[PARITY_EVEN] = PARENB, [PARITY_ODD] = PARENB | PARODD};
    return sizes[(line->data_bits - 5) % COUNT_OF(sizes)] | parities[line->parity] |
           (line->stop_bits == 2 ? CSTOPB : 0);
}

bool termios_set_line(int fd, const struct line_settings *line)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0)
        return false;
    settings.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | PARODD | CSTOPB);
    settings.c_cflag |= shape_flags(line);
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        if (speeds[i].baud == line->baud)
            return cfsetispeed(&settings, speeds[i].code) == 0 &&
                   cfsetospeed(&settings, speeds[i].code) == 0 &&
                   tcsetattr(fd, TCSANOW, &settings) == 0;
    }
    return tcsetattr(fd, TCSANOW, &settings) == 0 && platform_set_baud(fd, line->baud);
}

bool termios_has_shape(int fd, const struct line_settings *line)
{
    struct termios settings;
    const tcflag_t compared = CSIZE | PARENB | PARODD;
    return tcgetattr(fd, &settings) == 0 &&
           (settings.c_cflag & compared) == (shape_flags(line) & compared);
}

struct line_settings termios_pty_line(const struct line_settings *line)
{
    return (struct line_settings){line->baud, 8, PARITY_NONE, line->stop_bits};
}

unsigned termios_baud(int fd)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0)
        return 0;
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        if (speeds[i].code == cfgetospeed(&settings))
            return speeds[i].baud;
    }
    return platform_baud(fd);
}

bool termios_await_empty(int fd, unsigned long request, usec deadline)
{
    int queued = 0;
    while (ioctl(fd, request, &queued) == 0 && queued > 0) {
        if (clock_now() >= deadline)
            return false;
        poll(NULL, 0, 2);
    }
    return true;
}
