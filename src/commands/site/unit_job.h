/* One unit's job in a site's command. What it tells its user is collected in a row. */
#pragma once

#include "commands/site/runner.h"

struct unit_job {
    struct site *site;
    size_t index;
    const struct site_order *order;
    int cancel_fd;

    struct site_row row;
    struct buffer questions; /* and warnings of a job that only checks, a line each */
};

/* Blocks. It leaves the unit's port closed, and touches no other unit. */
void unit_job_run(struct unit_job *self);
