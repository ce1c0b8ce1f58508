#include "base/platform/system_files.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

bool listing_next(struct listing *listing)
{
    if (!listing->was_opened && !(listing->entries = opendir(listing->folder)))
        return false;
    listing->was_opened = true;
    for (const struct dirent *entry; (entry = readdir(listing->entries));) {
        listing->name = entry->d_name;
        text_format(listing->path, sizeof listing->path, "%s/%s", listing->folder, entry->d_name);
        if (entry->d_name[0] != '.')
            return true;
    }
    closedir(listing->entries);
    return false;
}

const char *system_file_line(const char *folder, const char *name, char *out, int capacity)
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

void system_file_link(const char *path, char target[PATH_MAX])
{
    ssize_t size = readlink(path, target, PATH_MAX - 1);
    target[size > 0 ? size : 0] = '\0';
}
