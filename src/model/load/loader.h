/* The state of loading one model file, and the checks that all its sections share.
 *
 * The first mistake is kept and later ones are ignored, so callers read on and check once. */
#pragma once

#include "base/inifile.h"
#include "model/model.h"

struct loader {
    struct model *model;
    const struct inifile *file;
    struct arena scratch; /* freed when loading ends */
    struct error *error;
    bool has_failed;
};

void loader_fail(struct loader *loader, const struct ini_entry *entry, const char *format, ...)
    PRINTF_LIKE(3);
/* Fails on a key that is not in `known`, which ends in NULL. A known key that ends in a space, such
 * as "error ", matches all that start so. */
void loader_check_keys(struct loader *loader, const struct ini_section *section,
                       const char *const *known);
/* Steps through "[kind NAME]" sections from `*index`, and gives NAME. NULL after the last. */
const struct ini_section *loader_next_section(const struct loader *loader, const char *kind,
                                              size_t *index, const char **name);
const struct control *loader_control(struct loader *loader, const struct ini_entry *entry,
                                     const char *name);
/* A copy to cut up with text_next_item(), which lasts until loading ends. NULL for no `entry`. */
char *loader_copy(struct loader *loader, const char *text);
char *loader_copy_value(struct loader *loader, const struct ini_entry *entry);
/* Nothing shows whether the quotes of "on" are the file's or the unit's, so such an item is given
 * twice, with and without them. It lasts until loading ends. */
struct list_items {
    struct list_item {
        char *text;
        bool has_quotes;
    } * items;
    size_t count;
};

/* No items for no `entry`. */
struct list_items loader_split(struct loader *loader, const struct ini_entry *entry,
                               char separator);
/* Unescaped, and kept for the model's life. */
struct span loader_bytes(struct loader *loader, const struct ini_entry *entry, const char *text);
/* Text that will be shown, checked and kept for the model's life. */
const char *loader_text(struct loader *loader, const struct ini_entry *entry, const char *text);
/* A section's NAME in lower case with hyphens, also checked and kept. */
const char *loader_name(struct loader *loader, const struct ini_entry *heading, const char *text);
