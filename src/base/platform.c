#include "base/platform.h"

#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/sysmacros.h>
#endif
/* musl comes without the kernel's headers. */
#if __has_include(<linux/serial.h>)
#include <linux/serial.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include "base/text.h"

#define TTY_CLASS "/sys/class/tty"
#define USB_DEVICES "/sys/bus/usb/devices"
#define STABLE_NAMES "/dev/serial/by-id"
#define MEMORY_DEVICES_MAJOR 1

typedef void entry_visitor(void *context, const char *path, const char *name);

/* A search for what leads to `device`. */
struct search {
    const char *device;
    bool is_found;
    pid_t pid;
    char *path;
};

struct device_walk {
    void (*visit)(void *context, const char *device);
    void *context;
};

static bool each_entry(const char *folder, entry_visitor *visit, void *context)
{
    DIR *entries = opendir(folder);
    if (!entries)
        return false;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        char path[PATH_MAX];
        text_format(path, sizeof path, "%s/%s", folder, entry->d_name);
        if (entry->d_name[0] != '.')
            visit(context, path, entry->d_name);
    }
    closedir(entries);
    return true;
}

/* The first line of the file `name` in `folder`; empty when there is none. Returns `out`. */
static const char *read_attribute(const char *folder, const char *name, char *out, int capacity)
{
    char path[PATH_MAX];
    text_format(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file || !fgets(out, capacity, file))
        out[0] = '\0';
    if (file)
        fclose(file);
    out[strcspn(out, "\n")] = '\0';
    return out;
}
#define ATTRIBUTE(folder, name) read_attribute(folder, name, (char[64]){0}, 64)

/* Empty when `path` is no symbolic link. */
static void read_link(const char *path, char target[PATH_MAX])
{
    ssize_t size = readlink(path, target, PATH_MAX - 1);
    target[size > 0 ? size : 0] = '\0';
}

char *platform_program_path(void)
{
#ifdef __APPLE__
    char path[PATH_MAX];
    uint32_t size = sizeof path;
    return _NSGetExecutablePath(path, &size) == 0 ? realpath(path, NULL) : NULL;
#else
    return realpath("/proc/self/exe", NULL);
#endif
}

char *platform_process_name(pid_t pid)
{
    char folder[32];
    text_format(folder, sizeof folder, "/proc/%ld", (long)pid);
    const char *name = ATTRIBUTE(folder, "comm");
    return *name ? xstrdup(name) : NULL;
}

/* How /proc/locks names the file, with a space on each side. */
static bool name_in_locks(const char *device, char *out, size_t capacity)
{
    struct stat status;
    if (stat(device, &status) != 0)
        return false;
    text_format(out, capacity, " %02x:%02x:%llu ", (unsigned)major(status.st_dev),
                (unsigned)minor(status.st_dev), (unsigned long long)status.st_ino);
    return true;
}

pid_t platform_lock_holder(const char *device)
{
    char name[64];
    FILE *locks = name_in_locks(device, name, sizeof name) ? fopen("/proc/locks", "re") : NULL;
    if (!locks)
        return 0;
    long holder = 0;
    /* "1: FLOCK  ADVISORY  WRITE 4321 00:05:87 0 EOF", with "->" for a process that only waits. */
    for (char line[256]; holder <= 0 && fgets(line, sizeof line, locks);) {
        char *end = strstr(line, name);
        if (!end || !strstr(line, ": FLOCK "))
            continue;
        *end = '\0';
        const char *pid = strrchr(line, ' ');
        holder = pid ? strtol(pid, NULL, 10) : 0;
    }
    fclose(locks);
    return holder > 0 ? (pid_t)holder : 0;
}

static void check_descriptor(void *context, const char *path, const char *name)
{
    (void)name;
    struct search *search = context;
    char target[PATH_MAX];
    read_link(path, target);
    search->is_found |= strcmp(target, search->device) == 0;
}

/* `rfcomm connect` and Blueman's tracker hold the port open, unread, to keep the radio link up. */
static bool keeps_bluetooth_up(const char *process, const char *device)
{
    return strstr(device, "/rfcomm") && strstr(ATTRIBUTE(process, "comm"), "rfcomm");
}

static void check_process(void *context, const char *path, const char *name)
{
    struct search *search = context;
    long pid = 0;
    if (!text_to_long(name, &pid) || pid == getpid() || pid < search->pid)
        return;
    char descriptors[PATH_MAX];
    text_format(descriptors, sizeof descriptors, "%s/fd", path);
    search->is_found = false;
    each_entry(descriptors, check_descriptor, search);
    if (search->is_found && !keeps_bluetooth_up(path, search->device))
        search->pid = (pid_t)pid;
}

pid_t platform_other_opener(const char *device)
{
    struct search search = {.device = device};
    each_entry("/proc", check_process, &search);
    return search.pid;
}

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
    /* Even a chroot with no /sys has /dev/null and its kin. */
    if (major(number) == MEMORY_DEVICES_MAJOR)
        return true;
#endif
    text_format(path, sizeof path, "/sys/dev/char/%u:%u/subsystem", (unsigned)major(number),
                (unsigned)minor(number));
    read_link(path, target);
    return *target && !span_ends(span_of(target), span_of("/tty"));
}

static void check_terminal(void *context, const char *path, const char *name)
{
    const struct device_walk *walk = context;
    char target[PATH_MAX];
    read_link(path, target);
    /* Type 0 is a slot that the driver keeps for a port which is not fitted. */
    if ((strstr(target, "/virtual/") && !strstr(name, "rfcomm")) ||
        strcmp(ATTRIBUTE(path, "type"), "0") == 0)
        return;
    char device[PATH_MAX];
    text_format(device, sizeof device, "/dev/%s", name);
    /* That is how sysfs spells a slash. */
    for (char *mark; (mark = strchr(device, '!'));)
        *mark = '/';
    walk->visit(walk->context, device);
}

bool platform_each_serial_device(void (*visit)(void *context, const char *device), void *context)
{
    struct device_walk walk = {visit, context};
    return each_entry(TTY_CLASS, check_terminal, &walk);
}

static void check_stable_name(void *context, const char *path, const char *name)
{
    (void)name;
    struct search *search = context;
    char device[PATH_MAX];
    if (!search->path && realpath(path, device) && strcmp(device, search->device) == 0)
        search->path = xstrdup(path);
}

char *platform_stable_path(const char *device)
{
    struct search search = {.device = device};
    each_entry(STABLE_NAMES, check_stable_name, &search);
    return search.path;
}

char *platform_usb_place(const char *device)
{
    char entry[PATH_MAX];
    char target[PATH_MAX];
    if (!span_starts(span_of(device), span_of("/dev/"), false))
        return NULL;
    text_format(entry, sizeof entry, TTY_CLASS "/%s", device + strlen("/dev/"));
    read_link(entry, target);
    /* ".../usb1/1-2/1-2:1.0/ttyUSB0/tty/ttyUSB0": the last part with a colon. */
    char *colon = strrchr(target, ':');
    if (!colon || !strstr(target, "/usb"))
        return NULL;
    colon[strcspn(colon, "/")] = '\0';
    const char *slash = strrchr(target, '/');
    return xasprintf("%s/%s", slash ? slash + 1 : target, ATTRIBUTE(entry, "device/port_number"));
}

/* Looks for "1-2:1.0/ttyUSB0": a port in one of a USB device's interfaces. */
static void check_for_port(void *has_port, const char *path, const char *name)
{
    if (fnmatch("tty*", name, 0) == 0)
        *(bool *)has_port = true;
    else if (strchr(name, ':'))
        each_entry(path, check_for_port, has_port);
}

static void check_usb_device(void *context, const char *path, const char *name)
{
    (void)name;
    struct search *search = context;
    char id[16];
    bool has_port = false;
    text_format(id, sizeof id, "%s:%s", ATTRIBUTE(path, "idVendor"), ATTRIBUTE(path, "idProduct"));
    if (strcmp(id, search->device) == 0 && each_entry(path, check_for_port, &has_port) && !has_port)
        search->is_found = true;
}

bool platform_usb_lacks_port(const char *usb_id)
{
    struct search search = {.device = usb_id};
    each_entry(USB_DEVICES, check_usb_device, &search);
    return search.is_found;
}

void platform_hasten_keepalive(int fd)
{
#ifdef __linux__
    const int idle_seconds = 5;
    const int interval_seconds = 1;
    const int limit_ms = 10000;
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &idle_seconds, sizeof idle_seconds);
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &interval_seconds, sizeof interval_seconds);
    setsockopt(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &limit_ms, sizeof limit_ms);
#elif defined(__APPLE__)
    const int idle_seconds = 5;
    const int interval_seconds = 1;
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPALIVE, &idle_seconds, sizeof idle_seconds);
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &interval_seconds, sizeof interval_seconds);
#else
    (void)fd;
#endif
}

short platform_peer_closed_event(void)
{
#ifdef POLLRDHUP
    return POLLRDHUP;
#else
    return 0;
#endif
}
