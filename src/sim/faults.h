/* The simulator's states and faults, by the names that --state and --fault take. */
#pragma once

#include "sim/server.h"

struct projector;

enum fault {
    FAULT_PIECES,
    FAULT_TWO_IN_ONE,
    FAULT_STRAYS,
    FAULT_CRLF,
    FAULT_UNASKED,
    FAULT_LATE,
    FAULT_ECHO,
    FAULT_IGNORE_WRITES,
    FAULT_LOST_ACK,
    FAULT_DEAF_AFTER_INPUT,
    FAULT_CORRUPT,
    FAULT_IMPOSSIBLE_VALUE,
    FAULT_NO_TERMINATOR,
    FAULT_NOISE,
    FAULT_ESCAPES,
    FAULT_SILENCE,
    FAULT_GARBAGE,
    FAULT_LOOPBACK,
    FAULT_SLOW_POWER,
    FAULT_SLOW_ACK,
    FAULT_STANDBY_REFUSAL,
    FAULT_VALUE_FOR_ACK,
    FAULT_PER_INPUT,
    FAULT_UNLIKE_MODEL,
    FAULT_CLOSE_EACH, /* from here on, for a network alone */
    FAULT_IDLE_CLOSE,
    FAULT_TELNET,
    FAULT_LOGIN_GLITCH,
    FAULT_MD5_ONLY,
    FAULT_SHA256_ONLY,
    FAULT_COUNT,
};

struct faults {
    bool has[FAULT_COUNT];
};

typedef void sim_name_visitor(void *context, const char *name, const char *description);

/* Each fault, then each of the model's errors. `model` may be NULL. */
void sim_each_fault(const struct model *model, sim_name_visitor *visit, void *context);
void sim_each_state(const struct model *model, sim_name_visitor *visit, void *context);

/* The digests that its login takes with the options' faults. */
enum link_digests faults_digests(const struct sim_options *options);
/* A projector in the options' state with their faults, for the caller to free. `faults` gets them
 * all, for the cable to produce its own. NULL when the model has no such state or fault. */
struct projector *faults_set_up(struct faults *faults, const struct model *model,
                                const struct sim_options *options, usec now, struct error *error);
