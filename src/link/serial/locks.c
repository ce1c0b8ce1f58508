#include "link/serial/locks.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/platform.h"
#include "base/text.h"

static const char *const lock_folders[] = {"/var/lock", "/run/lock", "/var/lock/lockdev",
                                           "/var/spool/lock"};

static bool held_by(pid_t holder, const char *name, struct link_failure *failure)
{
    if (!holder)
        return link_fail(failure, LINK_BUSY,
                         "%s is in use by another program, such as a serial terminal or "
                         "ModemManager; 'sudo fuser -v %s' names it",
                         name, name);
    LOCAL_TEXT(program) = platform_process_name(holder);
    return link_fail(failure, LINK_BUSY, "%s is in use by %s (pid %ld); close that program first",
                     name, program ? program : "another program", (long)holder);
}

/* The owner stands in the file as text, or from old programs as a binary number. */
static long read_owner(const char *path)
{
    char text[32] = "";
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return 0;
    ssize_t size = read(fd, text, sizeof text - 1);
    close(fd);
    int32_t binary = 0;
    if (size != (ssize_t)sizeof binary || strspn(text, "0123456789 \n") == sizeof binary)
        return strtol(text, NULL, 10);
    memcpy(&binary, text, sizeof binary);
    return binary;
}

static pid_t lock_file_owner(const char *port)
{
    for (size_t i = 0; i < COUNT_OF(lock_folders); i++) {
        char path[PATH_MAX];
        text_format(path, sizeof path, "%s/LCK..%s", lock_folders[i], port);
        for (char *slash; (slash = strchr(path + strlen(lock_folders[i]) + 1, '/'));)
            *slash = '_';
        long owner = read_owner(path);
        bool is_other = owner > 0 && owner <= INT_MAX && owner != getpid();
        if (is_other && (kill((pid_t)owner, 0) == 0 || errno == EPERM))
            return (pid_t)owner;
    }
    return 0;
}

/* Programs differ: the lock of /dev/pts/3 is LCK..3 or LCK..pts_3. */
static pid_t uucp_owner(const char *path)
{
    pid_t owner = lock_file_owner(paths_base_name(path));
    if (!owner && span_starts(span_of(path), span_of("/dev/"), false))
        owner = lock_file_owner(path + strlen("/dev/"));
    return owner;
}

bool locks_check(const char *name, const char *device, struct link_failure *failure)
{
    pid_t holder = uucp_owner(device);
    if (!holder && strcmp(name, device) != 0)
        holder = uucp_owner(name);
    /* A pseudo-terminal's creator keeps it open without using it. */
    if (!holder && !platform_is_pty(device)) {
        holder = platform_lock_holder(device);
        if (!holder)
            holder = platform_other_opener(device);
    }
    return !holder || held_by(holder, name, failure);
}

bool locks_name_holder(const char *name, const char *device, struct link_failure *failure)
{
    pid_t holder = platform_lock_holder(device);
    return held_by(holder ? holder : platform_other_opener(device), name, failure);
}

bool locks_take(int fd)
{
    return flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool locks_are_free(int fd)
{
    /* Root may open a terminal that another program has made exclusive. */
    if (platform_is_exclusive(fd) || !locks_take(fd))
        return false;
    flock(fd, LOCK_UN);
    return true;
}
