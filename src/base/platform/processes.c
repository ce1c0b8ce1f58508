/* This program's file, and the other processes that use a device. */
#include "base/platform.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/sysmacros.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include "base/platform/system_files.h"
#include "base/text.h"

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
    const char *name = SYSTEM_FILE_LINE(folder, "comm");
    return *name ? xstrdup(name) : NULL;
}

pid_t platform_lock_holder(const char *device)
{
    struct stat status;
    FILE *locks = stat(device, &status) == 0 ? fopen("/proc/locks", "re") : NULL;
    if (!locks)
        return 0;
    LOCAL_TEXT(name) = xasprintf(" %02x:%02x:%llu ", (unsigned)major(status.st_dev),
                                 (unsigned)minor(status.st_dev), (unsigned long long)status.st_ino);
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

static bool has_open(const char *process, const char *device)
{
    char folder[PATH_MAX];
    char target[PATH_MAX];
    bool is_found = false;
    text_format(folder, sizeof folder, "%s/fd", process);
    for (struct listing descriptor = {.folder = folder}; listing_next(&descriptor);) {
        system_file_link(descriptor.path, target);
        is_found |= strcmp(target, device) == 0;
    }
    return is_found;
}

/* `rfcomm connect` and Blueman's watcher hold the port open, unread, to keep the radio link up. */
static bool keeps_bluetooth_up(const char *process, const char *device)
{
    return strstr(device, "/rfcomm") && strstr(SYSTEM_FILE_LINE(process, "comm"), "rfcomm");
}

pid_t platform_other_opener(const char *device)
{
    long newest = 0;
    for (struct listing process = {.folder = "/proc"}; listing_next(&process);) {
        long pid = 0;
        if (text_to_long(process.name, &pid) && pid != getpid() && pid >= newest &&
            has_open(process.path, device) && !keeps_bluetooth_up(process.path, device))
            newest = pid;
    }
    return (pid_t)newest;
}
