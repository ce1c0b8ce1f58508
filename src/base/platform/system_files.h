/* Reads the folders and one-line files under /proc, /sys and /dev. For platform/ alone. */
#pragma once

#include <dirent.h>
#include <limits.h>
#include <stdbool.h>

/* Set `folder`, and call listing_next() until it returns false. */
struct listing {
    const char *folder;
    DIR *entries;
    bool was_opened;
    const char *name; /* of the present entry */
    char path[PATH_MAX];
};

/* Skips hidden entries, and closes the folder after the last one. */
bool listing_next(struct listing *listing);

/* The first line of the file `name` in `folder`; empty when there is none. Returns `out`. */
const char *system_file_line(const char *folder, const char *name, char *out, int capacity);
#define SYSTEM_FILE_LINE(folder, name) system_file_line(folder, name, (char[64]){0}, 64)
/* Empty when `path` is no symbolic link. */
void system_file_link(const char *path, char target[PATH_MAX]);
