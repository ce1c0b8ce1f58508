#include "link/serial/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libserialport.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/wakeup.h"
#include "link/serial/locks.h"
#include "link/serial/termios_setup.h"

static bool explain_denial(const char *name, struct link_failure *failure)
{
    struct stat status;
    struct group group;
    struct group *found = NULL;
    char space[16384];
    if (stat(name, &status) != 0 ||
        getgrgid_r(status.st_gid, &group, space, sizeof space, &found) != 0 || !found)
        return link_fail(failure, LINK_DENIED, "no permission to open %s", name);
    if (status.st_gid == 0 || (status.st_mode & (S_IRGRP | S_IWGRP)) != (S_IRGRP | S_IWGRP))
        return link_fail(failure, LINK_DENIED,
                         "no permission to open %s: its group is %s and its mode is %03o; have "
                         "its owner open it to a group that you are in",
                         name, group.gr_name, (unsigned)status.st_mode & 0777);
    return link_fail(failure, LINK_DENIED,
                     "no permission to open %s, which belongs to the group %s; join it with "
                     "'sudo usermod -aG %s $USER', then log out and in again",
                     name, group.gr_name, group.gr_name);
}

static bool explain(int cause, const char *name, struct link_failure *failure)
{
    if (cause == EACCES || cause == EPERM)
        return explain_denial(name, failure);
    if (cause == ENOENT || cause == ENOTDIR)
        return link_fail(failure, LINK_MISSING,
                         "%s does not exist; plug the adapter in, or see 'projcon ports' for the "
                         "ports that there are",
                         name);
    if (cause == ENOTTY)
        return link_fail(failure, LINK_MISSING,
                         "%s is not a serial port; 'projcon ports' lists those", name);
    return link_fail(failure, LINK_REFUSED, "cannot open %s: %s", name, strerror(cause));
}

/* A result of libserialport as an errno, or 0. */
static int library_errno(enum sp_return result)
{
    switch (result) {
    case SP_OK:
        return 0;
    case SP_ERR_ARG:
        return EINVAL;
    case SP_ERR_MEM:
        return ENOMEM;
    case SP_ERR_SUPP:
        return ENOTSUP;
    case SP_ERR_FAIL:
        break;
    }
    return sp_last_error_code();
}

/* Returns an errno, or 0. */
static int open_plainly(struct serial *serial, const char *device)
{
    serial->fd = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (serial->fd < 0)
        return errno;
    /* tcgetpgrp() succeeds only on the terminal that the user is typing at. */
    return isatty(serial->fd) && tcgetpgrp(serial->fd) < 0 ? 0 : ENOTTY;
}

/* Replaces the plain descriptor, unless libserialport cannot drive this terminal. Returns an errno,
 * or 0. */
static int reopen_with_library(struct serial *serial, const char *device)
{
    struct sp_port *port = NULL;
    int fd = -1;
    if (sp_get_port_by_name(device, &port) != SP_OK)
        return 0;
    int cause = library_errno(sp_open(port, SP_MODE_READ_WRITE));
    sp_get_port_handle(port, &fd);
    if (cause) {
        /* libserialport 0.1.2 leaves it open when its lock fails. sp_close() would end the holder's
         * TIOCEXCL. */
        if (fd >= 0)
            close(fd);
        sp_free_port(port);
        return cause == ENOTTY || cause == EINVAL ? 0 : cause;
    }
    /* Only now, because the last close of a port drops DTR. */
    close(serial->fd);
    serial->port = port;
    serial->fd = fd;
    descriptor_prepare(fd);
    return 0;
}

/* A plain descriptor shows first whether the port is free. Afterwards is too late: sp_open()
 * changes the holder's settings, and since 0.1.2 sets TIOCEXCL itself. */
static bool open_device(struct serial *serial, const char *name, const char *device,
                        struct link_failure *failure)
{
    int cause = open_plainly(serial, device);
    if (!cause)
        cause = locks_are_free(serial->fd) ? reopen_with_library(serial, device) : EBUSY;
    if (!cause && !locks_take(serial->fd))
        cause = EBUSY;
    if (cause == EBUSY || cause == EWOULDBLOCK)
        return locks_name_holder(name, device, failure);
    return !cause || explain(cause, name, failure);
}

/* Returns an errno, or 0 with the rate that the driver then reports in `baud`. */
static int set_line_with_library(struct sp_port *port, const struct line_settings *line, int *baud)
{
    static const enum sp_parity parities[] = {
        [PARITY_NONE] = SP_PARITY_NONE,
        [PARITY_EVEN] = SP_PARITY_EVEN,
        [PARITY_ODD] = SP_PARITY_ODD,
    };
    struct sp_port_config *config = NULL;
    int cause = library_errno(sp_new_config(&config));
    if (cause)
        return cause;
    sp_set_config_baudrate(config, (int)line->baud);
    sp_set_config_bits(config, (int)line->data_bits);
    sp_set_config_parity(config, parities[line->parity]);
    sp_set_config_stopbits(config, (int)line->stop_bits);
    /* libserialport 0.1.1 leaves this field uninitialised. */
    sp_set_config_xon_xoff(config, SP_XONXOFF_DISABLED);
    cause = library_errno(sp_set_config(port, config));
    if (!cause && sp_get_config(port, config) == SP_OK)
        sp_get_config_baudrate(config, baud);
    sp_free_config(config);
    return cause;
}

static bool mark_parity_errors(struct serial *serial, bool is_on)
{
    if (is_on == serial->marks_parity_errors)
        return true;
    if (!termios_mark_parity_errors(serial->fd, is_on))
        return false;
    serial->marks_parity_errors = is_on;
    serial->parity = (struct parity_reader){0};
    return true;
}

bool serial_set_line(struct serial *serial, const char *name, const struct line_settings *line,
                     struct error *error)
{
    struct line_settings usable = serial->is_pty ? termios_pty_line(line) : *line;
    int baud = 0;
    int cause = 0;
    /* Parity marking is set first: on macOS, tcsetattr() fails once an unusual rate is set. */
    if (!mark_parity_errors(serial, line->parity != PARITY_NONE) ||
        (!serial->port && !termios_set_line(serial->fd, &usable)))
        cause = errno;
    else if (serial->port)
        cause = set_line_with_library(serial->port, &usable, &baud);
    else
        baud = (int)termios_baud(serial->fd);
    if (cause)
        return error_set(error, "%s cannot be set to %s: %s", name, LINE_TEXT(line),
                         strerror(cause));
    /* A driver may take another setting in place of one that it lacks, and report success. It
     * reports the rate that its clock gives, and a receiver copes with about 5 per cent. */
    if (baud > 0 && abs(baud - (int)line->baud) > (int)line->baud / 20)
        return error_set(error, "%s cannot be set to %s: its driver uses %d baud instead", name,
                         LINE_TEXT(line), baud);
    return termios_has_shape(serial->fd, &usable) ||
           error_set(error, "%s cannot be set to %s: its driver lacks those bits or that parity",
                     name, LINE_TEXT(line));
}

static bool prepare(struct serial *serial, const char *name, const struct line_settings *line,
                    struct link_failure *failure)
{
    /* libserialport 0.1.1 cannot turn off hardware flow control that another program left on. */
    if (!termios_make_raw(serial->fd))
        return explain(errno, name, failure);
    *failure = (struct link_failure){.problem = LINK_UNSUPPORTED};
    if (!serial_set_line(serial, name, line, &failure->error))
        return false;
    /* Some converters draw their power from DTR and RTS. Not every terminal has those lines. */
    ioctl(serial->fd, TIOCMBIS, &(int){TIOCM_DTR | TIOCM_RTS});
    serial->has_lowered_latency = platform_set_low_latency(serial->fd, true);
    tcflush(serial->fd, TCIFLUSH);
    return true;
}

static void release(struct serial *serial)
{
    mark_parity_errors(serial, false);
    if (serial->has_lowered_latency)
        platform_set_low_latency(serial->fd, false);
    if (serial->port) {
        sp_close(serial->port);
        sp_free_port(serial->port);
    } else if (serial->fd >= 0) {
        close(serial->fd);
    }
    *serial = (struct serial){.fd = -1};
}

bool serial_open(struct serial *serial, const char *name, const struct line_settings *line,
                 struct link_failure *failure)
{
    char device[PATH_MAX];
    struct stat status;
    *serial = (struct serial){.fd = -1};
    if (!realpath(name, device) || stat(device, &status) != 0)
        return explain(errno, name, failure);
    if (!S_ISCHR(status.st_mode) || platform_is_no_terminal(status.st_rdev))
        return explain(ENOTTY, name, failure);
    serial->is_pty = platform_is_pty(device);
    if (locks_check(name, device, failure) && open_device(serial, name, device, failure) &&
        prepare(serial, name, line, failure))
        return true;
    release(serial);
    return false;
}

void serial_close(struct serial *serial, usec deadline)
{
    /* close() would wait half a minute for bytes that cannot leave. */
    if (!termios_await_empty(serial->fd, TIOCOUTQ, deadline))
        tcflush(serial->fd, TCOFLUSH);
    release(serial);
}
