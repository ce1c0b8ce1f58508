/* All that the simulated projector remembers, and what requests do to it. For projector.c alone. */
#pragma once

#include "model/pattern.h"
#include "sim/announcer.h"
#include "sim/power_cycle.h"
#include "sim/projector.h"
#include "sim/value_store.h"

struct projector {
    const struct model *model;
    struct faults faults;
    struct value_store store;
    struct power_cycle cycle;
    double speed;                     /* as the user gave it; a fault may slow the cycle down */
    const struct clause *power_error; /* the codes of `power` that tell of a raised error */
    char password[VALUE_TEXT_MAX];
    bool has_lock;
    usec input_changed_at;
    struct stored_value **input_settings; /* as each input was last left, or NULL */
    enum power told_power; /* what the controls that tell the power were last set to */
    struct announcer announcer;
    struct framer framer;
    struct value errors; /* what projector_value() last gave for them */
    struct arena arena;
};

enum write_result {
    WRITE_DONE,
    WRITE_BLOCKED, /* by the state, or a wrong password */
    WRITE_BAD_VALUE,
};

/* Brings the power state up to `now`. Call it before anything else. */
void projector_advance(struct projector *projector, usec now);
/* False while it ignores requests, as just after power on. `command` may be NULL. */
bool projector_hears(const struct projector *projector, const struct command *command, usec now);
bool projector_has_command(const struct projector *projector, const struct command *command);
bool projector_can_read(const struct projector *projector, const struct control *control);
enum write_result projector_write(struct projector *projector, const struct command *command,
                                  const struct fields *fields, usec now);
