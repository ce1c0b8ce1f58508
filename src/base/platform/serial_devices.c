/* Serial devices: what their driver and sysfs can tell. */
#include "base/platform.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#ifdef __linux__
#include <sys/sysmacros.h>
#endif
/* musl comes without the kernel's headers. */
#if __has_include(<linux/serial.h>)
#include <asm/termbits.h>
#include <linux/serial.h>
#endif

#include "base/paths.h"
#include "base/platform/system_files.h"
#include "base/text.h"

#define TTY_CLASS "/sys/class/tty"
#define USB_DEVICES "/sys/bus/usb/devices"
#define STABLE_NAMES "/dev/serial/by-id"
#define MEMORY_DEVICES_MAJOR 1

bool platform_is_exclusive(int fd)
{
    int is_exclusive = 0;
#ifdef TIOCGEXCL
    ioctl(fd, TIOCGEXCL, &is_exclusive);
#else
    (void)fd;
#endif
    return is_exclusive != 0;
}

bool platform_set_low_latency(int fd, bool is_on)
{
#ifdef ASYNC_LOW_LATENCY
    const int flag = ASYNC_LOW_LATENCY;
    struct serial_struct settings = {0};
    if (ioctl(fd, TIOCGSERIAL, &settings) != 0 || ((settings.flags & flag) != 0) == is_on)
        return false;
    settings.flags ^= flag;
    return ioctl(fd, TIOCSSERIAL, &settings) == 0;
#else
    (void)fd;
    (void)is_on;
    return false;
#endif
}

#if defined(BOTHER) && defined(TCGETS2)
bool platform_set_baud(int fd, unsigned baud)
{
    struct termios2 settings;
    if (ioctl(fd, TCGETS2, &settings) != 0)
        return false;
    settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CBAUD | CIBAUD)) | BOTHER;
    settings.c_ispeed = settings.c_ospeed = baud;
    return ioctl(fd, TCSETS2, &settings) == 0;
}

unsigned platform_baud(int fd)
{
    struct termios2 settings;
    return ioctl(fd, TCGETS2, &settings) == 0 ? settings.c_ospeed : 0;
}
#else
bool platform_set_baud(int fd, unsigned baud)
{
    (void)fd;
    (void)baud;
    errno = EINVAL;
    return false;
}

unsigned platform_baud(int fd)
{
    (void)fd;
    return 0;
}
#endif

bool platform_is_pty(const char *device)
{
    /* The second is macOS's. A built-in port on Linux has a capital: /dev/ttyS0. */
    return fnmatch("/dev/pts/*", device, 0) == 0 ||
           fnmatch("/dev/ttys[0-9][0-9][0-9]*", device, 0) == 0;
}

bool platform_is_no_terminal(dev_t number)
{
    char path[64];
    char target[PATH_MAX];
#ifdef __linux__
    /* Even a chroot with no /sys has /dev/null, /dev/zero and the like. */
    if (major(number) == MEMORY_DEVICES_MAJOR)
        return true;
#endif
    text_format(path, sizeof path, "/sys/dev/char/%u:%u/subsystem", (unsigned)major(number),
                (unsigned)minor(number));
    system_file_link(path, target);
    return *target && !span_ends(span_of(target), span_of("/tty"));
}

bool platform_each_serial_device(void (*visit)(void *context, const char *device), void *context)
{
    struct listing tty = {.folder = TTY_CLASS};
    while (listing_next(&tty)) {
        char path[PATH_MAX];
        system_file_link(tty.path, path);
        /* Type 0 is a slot that the driver keeps for a port which is not fitted. */
        if ((strstr(path, "/virtual/") && !strstr(tty.name, "rfcomm")) ||
            strcmp(SYSTEM_FILE_LINE(tty.path, "type"), "0") == 0)
            continue;

        text_format(path, sizeof path, "/dev/%s", tty.name);
        /* sysfs writes a slash in a name as "!". */
        for (char *mark; (mark = strchr(path, '!'));)
            *mark = '/';
        visit(context, path);
    }
    return tty.was_opened;
}

char *platform_stable_path(const char *device)
{
    char *found = NULL;
    for (struct listing name = {.folder = STABLE_NAMES}; listing_next(&name);) {
        char target[PATH_MAX];
        if (!found && realpath(name.path, target) && strcmp(target, device) == 0)
            found = xstrdup(name.path);
    }
    return found;
}

char *platform_usb_place(const char *device)
{
    char entry[PATH_MAX];
    char target[PATH_MAX];
    if (!span_starts(span_of(device), span_of("/dev/"), false))
        return NULL;
    text_format(entry, sizeof entry, TTY_CLASS "/%s", device + strlen("/dev/"));
    system_file_link(entry, target);
    /* ".../usb1/1-2/1-2:1.0/ttyUSB0/tty/ttyUSB0": the last part with a colon. */
    char *colon = strrchr(target, ':');
    if (!colon || !strstr(target, "/usb"))
        return NULL;
    colon[strcspn(colon, "/")] = '\0';
    return xasprintf("%s/%s", paths_base_name(target),
                     SYSTEM_FILE_LINE(entry, "device/port_number"));
}

/* Looks for "1-2:1.0/ttyUSB0": a port in one of a USB device's interfaces. True also for a folder
 * that cannot be read. */
static bool may_have_port(const char *usb_device)
{
    bool has_port = false;
    struct listing entry = {.folder = usb_device};
    while (listing_next(&entry)) {
        has_port |= fnmatch("tty*", entry.name, 0) == 0;
        if (!strchr(entry.name, ':'))
            continue;
        for (struct listing inner = {.folder = entry.path}; listing_next(&inner);)
            has_port |= fnmatch("tty*", inner.name, 0) == 0;
    }
    return has_port || !entry.was_opened;
}

bool platform_usb_lacks_port(const char *usb_id)
{
    bool lacks_port = false;
    for (struct listing usb = {.folder = USB_DEVICES}; listing_next(&usb);) {
        char id[16];
        text_format(id, sizeof id, "%s:%s", SYSTEM_FILE_LINE(usb.path, "idVendor"),
                    SYSTEM_FILE_LINE(usb.path, "idProduct"));
        lacks_port |= strcmp(id, usb_id) == 0 && !may_have_port(usb.path);
    }
    return lacks_port;
}
