/* Profiles: the sections of config.ini, whose keys are long option names. */
#pragma once

#include "base/inifile.h"
#include "commands/common/options.h"

/* The one key that is no option: the names by which -g finds the profile. */
#define PROFILE_GROUPS_KEY "groups"
#define PROFILE_EVERY_GROUP "all"

/* What a list shows of one, as the file has it. A key that it lacks is empty. */
struct profile {
    const char *name;
    const char *port;
    const char *model;
    const char *site;
    const char *room;
    const char *groups;
};

struct profiles {
    struct profile *items;
    size_t count;
};

/* Whether `port` is first looked for among the profiles: it has no slash. */
bool profile_is_meant(const char *port);
/* Adds the profile's port, and each of its other options that `options` does not have. Where there
 * is no such profile, `name` may be a file in the working folder, or HOST:PORT. */
bool profile_apply(struct options *options, const char *name, struct error *error);
/* The same for a profile that has been read already. */
bool profile_apply_section(struct options *options, const struct ini_section *section,
                           struct error *error);
/* The names in the value of `groups`, kept in `arena`. */
struct texts profile_groups(struct arena *arena, const char *value);
bool profile_takes_option(enum option_id id);
/* A missing file has no sections. Call inifile_free() afterwards, whether or not it succeeds. */
bool profile_read_all(struct inifile *file, struct error *error);
/* In the order of the file, and kept in `arena`. None if the file is missing or has a mistake. */
bool profile_list(struct profiles *profiles, struct arena *arena, struct error *error);
/* Adds a profile with these options at the end of the file. A name that is taken is refused. */
bool profile_add(const char *name, const struct options *options, struct error *error);
