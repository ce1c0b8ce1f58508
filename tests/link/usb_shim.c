/* The checked variants are inline functions, which could not be replaced. */
#undef _FORTIFY_SOURCE

#include "usb_shim.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"
#include "support/testing.h"

#define TTY_CLASS "/sys/class/tty"
#define USB_DEVICES "/sys/bus/usb/devices"
#define FORMAT(...) format((char[PATH_MAX]){0}, __VA_ARGS__)
#define REDIRECTED(path) redirect((char[PATH_MAX]){0}, path)
#define NEXT(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

/* What libraries built with an older C library call instead of lstat(). */
int __lxstat(int version, const char *path, struct stat *status);

static const char *root;
struct usb_driver usb_driver;

static PRINTF_LIKE(2) char *format(char *out, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    vsnprintf(out, PATH_MAX, pattern, arguments);
    va_end(arguments);
    return out;
}

/* In sysfs, pts/3 would be spelt pts!3. */
static const char *redirect(char *out, const char *path)
{
    if (strncmp(path, TTY_CLASS, strlen(TTY_CLASS)) != 0 &&
        strncmp(path, USB_DEVICES, strlen(USB_DEVICES)) != 0)
        return path;
    char *slash = strstr(format(out, "%s%s", root ? root : "/nonexistent", path), "/tty/pts/");
    if (slash)
        slash[strlen("/tty/pts")] = '!';
    return out;
}

static int outcome(int cause)
{
    if (cause)
        errno = cause;
    return cause ? -1 : 0;
}

/* The C library's headers give these parameters reserved names. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
int lstat(const char *path, struct stat *status)
{
    return fstatat(AT_FDCWD, REDIRECTED(path), status, AT_SYMLINK_NOFOLLOW);
}

int __lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return lstat(path, status);
}

ssize_t readlink(const char *path, char *target, size_t capacity)
{
    return readlinkat(AT_FDCWD, REDIRECTED(path), target, capacity);
}

int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return openat(AT_FDCWD, REDIRECTED(path), flags, mode);
}

FILE *fopen(const char *path, const char *mode)
{
    return NEXT(fopen)(REDIRECTED(path), mode);
}

DIR *opendir(const char *path)
{
    return NEXT(opendir)(REDIRECTED(path));
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    switch (request) {
    case TIOCMGET:
        usb_driver.modem_line_reads++;
        *(int *)argument = usb_driver.modem_lines;
        return outcome(usb_driver.modem_error);
    case TIOCMBIS:
        usb_driver.modem_lines |= *(int *)argument;
        return 0;
    case TIOCMBIC:
        usb_driver.modem_lines &= ~*(int *)argument;
        return 0;
    case TIOCGSERIAL:
        *(struct serial_struct *)argument = (struct serial_struct){.flags = usb_driver.flags};
        return 0;
    case TIOCSSERIAL:
        if (!usb_driver.flags_error)
            usb_driver.flags = ((struct serial_struct *)argument)->flags;
        return outcome(usb_driver.flags_error);
    default:
        return NEXT(ioctl)(fd, request, argument);
    }
}

int tcsetattr(int fd, int when, const struct termios *settings)
{
    struct termios taken = *settings;
    if (cfgetospeed(settings) == B57600)
        return outcome(EIO);
    if (cfgetospeed(settings) == B115200)
        cfsetspeed(&taken, B9600);
    return NEXT(tcsetattr)(fd, when, &taken);
}

int flock(int fd, int operation)
{
    if (usb_driver.loses_lock_races && operation == (LOCK_EX | LOCK_NB) &&
        usb_driver.lock_tries++ % 2 == 1)
        return outcome(EWOULDBLOCK);
    return NEXT(flock)(fd, operation);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static char *class_entry(char *out, const struct pty *pty)
{
    return format(out, "%s" TTY_CLASS "/pts!%s", root, strrchr(pty->path, '/') + 1);
}

static void write_attribute(const char *folder, const char *name, const char *value)
{
    scratch_file(FORMAT("sys/%s/%s", folder, name), span_of(FORMAT("%s\n", value)));
}

/* `folder` is the terminal's own, below /sys. */
static struct pty add_terminal(const char *folder)
{
    struct pty pty = pty_make();
    struct error error;
    char entry[PATH_MAX];
    root = scratch_path(".");
    write_attribute(folder, "uevent", "");
    assert_int_equal(symlink("../..", FORMAT("%s/sys/%s/device", root, folder)), 0);
    assert_true(paths_make_parents(class_entry(entry, &pty), &error));
    assert_int_equal(symlink(FORMAT("../../%s", folder), entry), 0);
    return pty;
}

struct pty usb_plug(const char *socket, const char *serial_number)
{
    static unsigned plugs;
    const char *device = FORMAT("devices/%u/usb1/%s", ++plugs, socket);
    write_attribute(device, "busnum", "1");
    write_attribute(device, "devnum", FORMAT("%u", plugs));
    write_attribute(device, "idVendor", "0403");
    write_attribute(device, "idProduct", "6001");
    write_attribute(device, "manufacturer", "FTDI");
    write_attribute(device, "product", "UART\x1b[2J");
    if (serial_number)
        write_attribute(device, "serial", serial_number);
    return add_terminal(FORMAT("%s/%s:1.0/ttyUSB/tty/ttyUSB", device, socket));
}

struct pty usb_add_built_in(const char *type)
{
    const char *folder = FORMAT("devices/platform/serial8250/%s/tty/ttyS", type);
    write_attribute(folder, "type", type);
    return add_terminal(folder);
}

void usb_unplug(struct pty *pty)
{
    char entry[PATH_MAX];
    if (!pty->path[0])
        return;
    unlink(class_entry(entry, pty));
    close(pty->master);
    *pty = (struct pty){.master = -1};
}

void usb_add_to_bus(const char *socket, const char *vendor, const char *product, bool has_port)
{
    const char *device = FORMAT("bus/usb/devices/%s", socket);
    root = scratch_path(".");
    write_attribute(device, "idVendor", vendor);
    write_attribute(device, "idProduct", product);
    write_attribute(FORMAT("%s/%s:1.0%s", device, socket, has_port ? "/ttyUSB0" : ""), "uevent",
                    "");
}
