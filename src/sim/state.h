/* All that the simulated projector remembers, and what requests do to it. For projector.c alone. */
#ifndef SIM_STATE_H
#define SIM_STATE_H

#include "model/pattern.h"
#include "sim/power_cycle.h"
#include "sim/projector.h"
#include "sim/value_store.h"

struct sim_state {
    const struct model *model;
    struct quirks quirks;
    struct value_store store;
    struct power_cycle cycle;
    const struct clause *power_error; /* the codes of `power` that tell of a raised error */
    char password[VALUE_TEXT_MAX];
    bool has_lock;
    usec input_changed_at;
    struct stored_value *
        *input_settings; /* each input's, as they were when it was last left, or NULL */
};

enum write_result {
    WRITE_DONE,
    WRITE_BLOCKED, /* by the state, or a wrong password */
    WRITE_BAD_VALUE,
};

void sim_state_init(struct sim_state *sim, const struct model *model, enum power start,
                    double speed, usec now);
void sim_state_free(struct sim_state *sim);

/* Brings the power state up to `now`. Call it before anything else. */
void sim_state_advance(struct sim_state *sim, usec now);
bool sim_state_meets(const struct sim_state *sim, const struct condition *condition);
/* False while it ignores requests, as just after power on. `command` may be NULL. */
bool sim_state_hears(const struct sim_state *sim, const struct command *command, usec now);
bool sim_state_has_command(const struct sim_state *sim, const struct command *command);
bool sim_state_can_read(const struct sim_state *sim, const struct control *control);
enum write_result sim_state_write(struct sim_state *sim, const struct command *command,
                                  const struct fields *fields, usec now);
void sim_state_raise_error(struct sim_state *sim, const struct error_bit *bit, usec now);
bool sim_state_preset(struct sim_state *sim, const struct control *control, const char *text,
                      struct error *error);

#endif
