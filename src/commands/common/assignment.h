/* The NAME=VALUE arguments of a command, as people type them. */
#pragma once

#include "commands/common/job.h"

struct assignment {
    const char *name;
    const char *value; /* NULL for a bare name */
};

/* Takes the next one from `*index` on. False after the last.
 * Words are joined where quotes were left out: `input=Computer 1` and `volume = 5` are one each. */
bool assignment_next(struct assignment *assignment, struct job *job, size_t *index);
