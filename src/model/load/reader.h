/* Typed access to the keys of a model file, for the loader alone.
 *
 * The first mistake is kept and later ones are ignored, so callers read on and check once. */
#ifndef MODEL_LOAD_READER_H
#define MODEL_LOAD_READER_H

#include "base/inifile.h"
#include "model/model.h"

struct loader {
    struct model *model;
    const struct inifile *file;
    struct arena scratch;
    struct error *error;
    bool has_failed;
};

enum {
    MAX_CHAIN = 8
};

/* A section, and those that it falls back on: what it is like, its group, the defaults. */
struct reader {
    struct loader *loader;
    const struct ini_section *chain[MAX_CHAIN];
    size_t depth;
    const struct choice *choice; /* in a for-each section */
};

struct reader reader_of(struct loader *loader, const struct ini_section *section);
/* Ignores NULL. */
void reader_fall_back(struct reader *reader, const struct ini_section *section);

void loader_fail(struct loader *loader, const struct ini_entry *entry, const char *format, ...)
    PRINTF_LIKE(3);
/* The section's own line, for a mistake that no one key holds. */
const struct ini_entry *loader_heading(struct loader *loader, const struct ini_section *section);
/* A known key that ends in a space takes more words after it. The list ends in NULL. */
void loader_check_keys(struct loader *loader, const struct ini_section *section,
                       const char *const *known);
/* Steps through "[kind NAME]" sections from `*index`, and gives NAME. NULL after the last. */
const struct ini_section *loader_next_section(const struct loader *loader, const char *kind,
                                              size_t *index, const char **name);
const struct control *loader_control(struct loader *loader, const struct ini_entry *entry,
                                     const char *name);
/* A copy of `text` to cut up. */
char *loader_copy(struct loader *loader, const char *text);
struct span loader_bytes(struct loader *loader, const struct ini_entry *entry, const char *text);
/* Text that will be shown, checked and kept for the model's life. */
const char *loader_text(struct loader *loader, const struct ini_entry *entry, const char *text);
/* A section's NAME in lower case with hyphens, likewise. */
const char *loader_name(struct loader *loader, const struct ini_section *section, const char *text);

/* With {code}, {choice} and {choice-code} filled in. NULL when missing or set to "none". */
const struct ini_entry *reader_find(const struct reader *reader, const char *key);
const struct ini_entry *reader_expand(const struct reader *reader, const struct ini_entry *entry);
/* Fails when the key is missing. */
const struct ini_entry *reader_need(const struct reader *reader, const char *key);
const char *reader_text(const struct reader *reader, const char *key, const char *fallback);
struct span reader_bytes(const struct reader *reader, const char *key);
bool reader_bool(const struct reader *reader, const char *key, bool fallback);
long reader_number(const struct reader *reader, const char *key, long fallback, long min, long max);
usec reader_duration(const struct reader *reader, const char *key, usec fallback);
/* The value's place in `words`, which ends in NULL. */
size_t reader_word(const struct reader *reader, const char *key, const char *const *words,
                   size_t fallback);
const struct control *reader_control(const struct reader *reader, const char *key);
const struct refusal *reader_refusal(const struct reader *reader, const char *key);

#endif
