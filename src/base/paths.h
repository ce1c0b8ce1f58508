/* Where projcon's files live, and writing one safely. The caller frees each `char *`. */
#pragma once

#include "base/error.h"
#include "base/span.h"

/* `name` in projcon's XDG configuration or state folder. NULL for a user with no home. */
char *paths_config(const char *name);
char *paths_state(const char *name);
/* The shipped models: beside the program if they are there, else where they were installed. */
char *paths_shipped_models(void);
/* What follows the last slash. It points into `path`. */
const char *paths_base_name(const char *path);
/* `name` in the folder that holds `path`. */
char *paths_sibling(const char *path, const char *name);

bool paths_exists(const char *path);
/* Makes the folders above `path`, for their owner alone. */
bool paths_make_parents(const char *path, struct error *error);
/* Makes a folder for the user's files, unless it is there already. */
bool paths_make_folder(const char *path, struct error *error);
/* After a crash or a full disk, `path` holds all of its old content or all of the new. */
bool paths_write_atomically(const char *path, struct span content, struct error *error);
