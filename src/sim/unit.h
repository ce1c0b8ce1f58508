/* The simulated projector's state, and what requests do to it. For projector.c alone. */
#ifndef SIM_UNIT_H
#define SIM_UNIT_H

#include "model/pattern.h"
#include "sim/power_cycle.h"
#include "sim/projector.h"
#include "sim/store.h"

struct unit {
    const struct model *model;
    struct quirks quirks;
    struct store store;
    struct cycle cycle;
    const struct clause *power_error; /* the codes of `power` that tell of a raised error */
    char password[VALUE_TEXT_MAX];
    bool has_lock;
    usec input_changed_at;
    struct slot **input_settings; /* by choice; NULL for an input that has not been left yet */
};

enum write_result {
    WRITE_DONE,
    WRITE_BLOCKED, /* by the state, or a wrong password */
    WRITE_BAD_VALUE,
};

void unit_init(struct unit *unit, const struct model *model, enum power start, double speed,
               usec now);
void unit_free(struct unit *unit);

/* Brings the power state up to `now`. Call it before anything else. */
void unit_advance(struct unit *unit, usec now);
bool unit_holds(const struct unit *unit, const struct condition *condition);
/* `command` may be NULL. */
bool unit_hears(const struct unit *unit, const struct command *command, usec now);
bool unit_has_command(const struct unit *unit, const struct command *command);
bool unit_can_read(const struct unit *unit, const struct control *control);
enum write_result unit_write(struct unit *unit, const struct command *command,
                             const struct fields *fields, usec now);
void unit_raise(struct unit *unit, const struct error_bit *bit, usec now);
bool unit_preset(struct unit *unit, const struct control *control, const char *text,
                 struct error *error);

#endif
