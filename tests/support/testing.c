#include "support/testing.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/escape.h"
#include "base/paths.h"

static struct arena kept;
static char folder[] = "/tmp/projcon-test-XXXXXX";
static pid_t folder_owner;

static const char *escaped(struct span bytes)
{
    struct buffer text = {0};
    escape_bytes(&text, bytes);
    return arena_adopt(&kept, buffer_release(&text));
}

void assert_bytes(struct span actual, struct span expected)
{
    if (!span_equal(actual, expected))
        fail_msg("got '%s', expected '%s'", escaped(actual), escaped(expected));
}

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("'%s' is not in:\n%s", part, text);
}

void assert_lacks(const char *text, const char *part)
{
    if (strstr(text, part))
        fail_msg("'%s' is in:\n%s", part, text);
}

size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (const char *at = strstr(text, part); at; at = strstr(at + 1, part))
        count++;
    return count;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    if (getpid() == folder_owner)
        nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    if (!folder_owner) {
        assert_non_null(mkdtemp(folder));
        folder_owner = getpid();
        atexit(remove_folder);
    }
    return arena_adopt(&kept, xasprintf("%s/%s", folder, name));
}

const char *scratch_file(const char *name, struct span content)
{
    const char *path = scratch_path(name);
    struct error error;
    if (!paths_make_parents(path, &error) || !paths_write_atomically(path, content, &error))
        fail_msg("%s", error.message);
    return path;
}

const char *file_text(const char *path)
{
    struct buffer text = {0};
    FILE *file = fopen(path, "rbe");
    assert_non_null(file);
    for (int byte = getc(file); byte != EOF; byte = getc(file))
        buffer_add_byte(&text, (uint8_t)byte);
    fclose(file);
    return arena_adopt(&kept, buffer_release(&text));
}
