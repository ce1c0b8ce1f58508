/* The one reader of model files, profiles and snapshots.
 *
 * Names match as text_alike() does. A value may be quoted, may be followed by a comment that
 * starts with " ;" or " #", and goes on to the next line when it ends in a comma, or in a space
 * and a backslash. A key that stands twice in a section is an error. The inifile owns everything
 * that it points to. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"

struct ini_entry {
    const char *key;
    const char *value;
    const char *path;
    size_t line;
    /* How it was written, for a reader that tells its user of likely mistakes. */
    char quote;          /* the plain quote that stood around the value, or 0 */
    const char *comment; /* what was cut from its first line, from the ; or # on; may be NULL */
    bool is_continued;   /* on further lines */
    bool replaces;       /* one of the same name, in inifile_overlay() */
    bool was_found;      /* by ini_find() */
};

struct ini_section {
    const char *name;
    const char *path;
    size_t line;
    struct ini_entry *entries;
    size_t entry_count;
};

struct inifile {
    const char *path;
    size_t line_count;
    bool ends_mid_line;    /* the last line has no line end */
    const char **comments; /* those that have a line of their own, without the ; or # */
    size_t comment_count;
    struct ini_section *sections;
    size_t section_count;
    struct arena arena;
};

/* Call inifile_free() afterwards, whether or not these succeed. */
bool inifile_read(struct inifile *file, const char *path, struct error *error);
bool inifile_parse(struct inifile *file, struct span bytes, const char *path, struct error *error);
void inifile_free(struct inifile *file);

/* Copies `over` into `file`: its entries replace those of the same name, in their place. */
void inifile_overlay(struct inifile *file, const struct inifile *over);

/* NULL when there is none. `section` may be NULL. */
const struct ini_section *inifile_section(const struct inifile *file, const char *name);
const struct ini_entry *ini_find(const struct ini_section *section, const char *key);

/* Appends the line "key = value", quoted and escaped so that it cannot add a line or a comment. */
void ini_write_entry(struct buffer *out, const char *key, const char *value);

/* Sets "FILE:LINE: cause" and returns false. */
bool ini_fail(const struct ini_entry *entry, struct error *error, const char *format, ...)
    PRINTF_LIKE(3);
/* Checks the `format` key of `section`, and refuses by name a version above `newest`. */
bool ini_check_format(const struct ini_section *section, long newest, struct error *error);
