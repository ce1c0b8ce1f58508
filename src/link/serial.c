#include "link/serial.h"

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
#include "link/locks.h"
#include "link/terminal.h"

static bool explain_denial(const char *name, struct error *error)
{
    struct stat status;
    struct group group;
    struct group *found = NULL;
    char space[16384];
    if (stat(name, &status) != 0 ||
        getgrgid_r(status.st_gid, &group, space, sizeof space, &found) != 0 || !found)
        return error_set(error, "no permission to open %s", name);
    if (status.st_gid == 0 || (status.st_mode & (S_IRGRP | S_IWGRP)) != (S_IRGRP | S_IWGRP))
        return error_set(error,
                         "no permission to open %s: its group is %s and its mode is %03o; have "
                         "its owner open it to a group that you are in",
                         name, group.gr_name, (unsigned)status.st_mode & 0777);
    return error_set(error,
                     "no permission to open %s, which belongs to the group %s; join it with "
                     "'sudo usermod -aG %s $USER', then log out and in again",
                     name, group.gr_name, group.gr_name);
}

static bool explain(int cause, const char *name, struct link_failure *failure)
{
    if (cause == EACCES || cause == EPERM)
        return explain_denial(name, failing(failure, LINK_DENIED));
    struct error *error = failing(failure, LINK_MISSING);
    if (cause == ENOENT)
        return error_set(error,
                         "%s does not exist; plug the adapter in, or see 'projcon ports' for the "
                         "ports that there are",
                         name);
    if (cause == ENOTTY)
        return error_set(error, "%s is not a serial port; 'projcon ports' lists those", name);
    return error_set(error, "cannot open %s: %s", name, strerror(cause));
}

/* Returns errno, which is ENOTTY for a terminal that libserialport cannot drive. */
static int open_with_library(struct serial *serial, const char *device)
{
    struct sp_port *port = NULL;
    if (sp_get_port_by_name(device, &port) != SP_OK)
        return ENOTTY;
    if (sp_open(port, SP_MODE_READ_WRITE) != SP_OK) {
        int cause = sp_last_error_code();
        sp_free_port(port);
        return cause == EINVAL || cause == 0 ? ENOTTY : cause;
    }
    serial->port = port;
    sp_get_port_handle(port, &serial->fd);
    descriptor_prepare(serial->fd);
    return 0;
}

static int open_plainly(struct serial *serial, const char *device)
{
    serial->fd = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (serial->fd < 0)
        return errno;
    /* The second call succeeds only on the terminal that the user is typing at. */
    return isatty(serial->fd) && tcgetpgrp(serial->fd) < 0 ? 0 : ENOTTY;
}

static bool open_device(struct serial *serial, const char *name, const char *device,
                        struct link_failure *failure)
{
    int cause = open_with_library(serial, device);
    if (cause == ENOTTY)
        cause = open_plainly(serial, device);
    /* Newer versions of libserialport take the lock themselves. */
    if (cause == EBUSY || cause == EWOULDBLOCK)
        return locks_blame(name, device, failure);
    return cause == 0 || explain(cause, name, failure);
}

static bool set_line_with_library(struct sp_port *port, const struct line_settings *line)
{
    static const enum sp_parity parities[] = {
        [PARITY_NONE] = SP_PARITY_NONE,
        [PARITY_EVEN] = SP_PARITY_EVEN,
        [PARITY_ODD] = SP_PARITY_ODD,
    };
    struct sp_port_config *config = NULL;
    if (sp_new_config(&config) != SP_OK)
        return false;
    sp_set_config_baudrate(config, (int)line->baud);
    sp_set_config_bits(config, (int)line->data_bits);
    sp_set_config_parity(config, parities[line->parity]);
    sp_set_config_stopbits(config, (int)line->stop_bits);
    bool done = sp_set_config(port, config) == SP_OK;
    sp_free_config(config);
    return done;
}

bool serial_set_line(const struct serial *serial, const char *name,
                     const struct line_settings *line, struct error *error)
{
    struct line_settings usable = serial->is_pty ? terminal_pty_line(line) : *line;
    bool done = serial->port ? set_line_with_library(serial->port, &usable)
                             : terminal_set_line(serial->fd, &usable);
    return done || error_set(error, "%s cannot be set to %s", name, LINE_TEXT(line));
}

static bool prepare(const struct serial *serial, const char *name, const struct line_settings *line,
                    struct link_failure *failure)
{
    /* libserialport 0.1.1 cannot turn off hardware flow control that another program left on. */
    if (!terminal_make_raw(serial->fd))
        return explain(errno, name, failure);
    if (!serial_set_line(serial, name, line, failing(failure, LINK_MISSING)))
        return false;
    tcflush(serial->fd, TCIFLUSH);
    return true;
}

static void release(struct serial *serial)
{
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
        locks_take(serial->fd, name, device, failure) && prepare(serial, name, line, failure))
        return true;
    release(serial);
    return false;
}

void serial_close(struct serial *serial, usec deadline)
{
    /* close() would wait half a minute for bytes that cannot leave. */
    if (!terminal_await_empty(serial->fd, TIOCOUTQ, deadline))
        tcflush(serial->fd, TCOFLUSH);
    release(serial);
}
