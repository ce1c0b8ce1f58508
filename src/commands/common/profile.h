/* Profiles: the sections of config.ini, whose keys are long option names. */
#pragma once

#include "commands/common/options.h"

/* Whether `port` is taken as a profile's name: a path or an address has a slash. */
bool profile_is_meant(const char *port);
/* Adds the profile's port, and each of its other options that `options` does not have. */
bool profile_apply(struct options *options, const char *name, struct error *error);
/* The names, kept in `arena`. None if the file is missing or has a mistake. */
struct texts profile_names(struct arena *arena);
