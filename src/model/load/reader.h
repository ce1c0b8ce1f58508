/* Reads the keys of one section of a model file as texts, numbers, times and so on. A bad value is
 * reported with loader_fail(), and the fallback is returned. */
#pragma once

#include "model/load/loader.h"

enum {
    MAX_CHAIN = 8
};

/* A key is looked for in each section of `chain` in turn. For a control those are its own, the
 * ones that `like` names, its [group NAME], and [defaults]. */
struct reader {
    struct loader *loader;
    const struct ini_section *chain[MAX_CHAIN];
    size_t depth;
    struct ini_entry heading;    /* the line "[NAME]", for a mistake that is in no single key */
    const struct choice *choice; /* in a for-each section */
    const char *slider;          /* the name of the one whose reply holds {min} or {max} */
};

/* Checks the section's keys as loader_check_keys() does, unless `keys` is NULL. */
struct reader reader_of(struct loader *loader, const struct ini_section *section,
                        const char *const *keys);
/* Adds `section` to the end of the chain. Ignores NULL. */
void reader_fall_back(struct reader *reader, const struct ini_section *section);

/* With {code}, {choice} and the like filled in. NULL when missing or set to "none". */
const struct ini_entry *reader_find(const struct reader *reader, const char *key);
/* Fills the same into an entry that the caller has found. */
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
struct refusal_list reader_refusals(const struct reader *reader, const char *key);
