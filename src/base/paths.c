#include "base/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/platform.h"

static char *in_xdg_folder(const char *variable, const char *below_home, const char *name)
{
    const char *folder = getenv(variable);
    if (folder && *folder == '/')
        return xasprintf("%s/projcon/%s", folder, name);
    const char *home = getenv("HOME");
    return home && *home ? xasprintf("%s/%s/projcon/%s", home, below_home, name) : NULL;
}

char *paths_config(const char *name)
{
    return in_xdg_folder("XDG_CONFIG_HOME", ".config", name);
}

char *paths_state(const char *name)
{
    return in_xdg_folder("XDG_STATE_HOME", ".local/state", name);
}

const char *paths_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *paths_sibling(const char *path, const char *name)
{
    return xasprintf("%.*s%s", (int)(paths_base_name(path) - path), path, name);
}

char *paths_shipped_models(void)
{
    static const char *const beside_program[] = {"data/models", "../share/projcon/models"};
    LOCAL_TEXT(program) = platform_program_path();
    for (size_t i = 0; program && i < COUNT_OF(beside_program); i++) {
        LOCAL_TEXT(folder) = paths_sibling(program, beside_program[i]);
        char *found = realpath(folder, NULL);
        if (found)
            return found;
    }
    return xstrdup(PKGDATADIR "/models");
}

bool paths_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static bool make_parents(const char *path, mode_t mode, struct error *error)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        LOCAL_TEXT(folder) = xstrndup(path, (size_t)(slash - path));
        if (*folder && mkdir(folder, mode) != 0 && errno != EEXIST)
            return error_set(error, "%s: %s", folder, strerror(errno));
    }
    return true;
}

bool paths_make_parents(const char *path, struct error *error)
{
    return make_parents(path, 0700, error);
}

bool paths_make_folder(const char *path, struct error *error)
{
    LOCAL_TEXT(inside) = xasprintf("%s/.", path);
    if (*path && !make_parents(inside, 0777, error))
        return false;
    return (*path && access(inside, W_OK) == 0) ||
           error_set(error, "'%s' must be a folder to write a file for each projector in: %s", path,
                     strerror(*path ? errno : ENOENT));
}

static bool write_and_close(int fd, struct span content, bool must_sync)
{
    while (content.size > 0) {
        ssize_t written = write(fd, content.data, content.size);
        if (written < 0 && errno != EINTR)
            break;
        content = span_after(content, written < 0 ? 0 : (size_t)written);
    }
    bool ok = content.size == 0 && (!must_sync || fsync(fd) == 0);
    int cause = errno;
    if (close(fd) != 0)
        return false;
    errno = cause;
    return ok;
}

static bool replace_file(const char *path, const struct stat *old, struct span content)
{
    char *draft = xasprintf("%s.%ld.tmp", path, (long)getpid());
    int fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? old->st_mode & 0777 : 0666);
    bool ok = fd >= 0 && write_and_close(fd, content, true) && rename(draft, path) == 0;
    int cause = errno;
    if (!ok && fd >= 0)
        unlink(draft);
    free(draft);
    errno = cause;
    return ok;
}

bool paths_write_atomically(const char *path, struct span content, struct error *error)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    /* Renaming over a link, a pipe or a device would replace it instead of writing to it. */
    LOCAL_TEXT(target) = exists ? realpath(path, NULL) : NULL;
    bool ok = false;
    if (exists && !S_ISREG(old.st_mode)) {
        int fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
        ok = fd >= 0 && write_and_close(fd, content, false);
    } else {
        ok = replace_file(target ? target : path, exists ? &old : NULL, content);
    }
    return ok || error_set(error, "cannot write %s: %s", path, strerror(errno));
}
