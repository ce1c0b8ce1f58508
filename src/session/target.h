/* All that is needed to reach one projector. Once built, it never changes. */
#pragma once

#include "link/link.h"
#include "model/overrides.h"
#include "sim/server.h"

/* It borrows all that it points to, so many targets can share one model. */
struct target {
    bool has_address; /* true for the demo too */
    bool is_demo;
    struct link_config link;   /* the address and the password */
    const struct model *model; /* NULL to have it detected */
    struct overrides overrides;
    bool is_read_only;
    const char *capture_path; /* may be NULL */
    struct sim_options sim;   /* for the demo: its state, speed and faults */
};
