/* The errors that a set of values tells of, whether or not the model lists them. */
#pragma once

#include "model/value.h"

enum {
    MAX_ERRORS = MAX_ERROR_BITS + 8,
    ERROR_NAME_SIZE = 64,
};

struct unit_error {
    char name[ERROR_NAME_SIZE];      /* "lamp-expired", "unknown-004" */
    char label[ERROR_NAME_SIZE];     /* "lamp expired", "unknown-004" */
    const char *advice;              /* may be empty */
    const struct error_bit *bit;     /* NULL for one that the model does not list */
    const struct control *announcer; /* the control whose announcement raised it, or NULL */
};

/* The listed errors come first, in the model's order. */
struct unit_errors {
    size_t count;
    struct unit_error items[MAX_ERRORS];
};

void unit_errors_find(struct unit_errors *errors, const struct model *model,
                      const struct values *values);
/* Adds those of `more` that it lacks. */
void unit_errors_merge(struct unit_errors *errors, const struct unit_errors *more);
/* A sensor is a measurement that can read "failed", which is an error too. `value` may be NULL. */
bool unit_errors_is_sensor(const struct control *control);
bool unit_errors_is_failed_sensor(const struct control *control, const struct value *value);
/* Adds the power's code if it says fault and no error explains that. */
void unit_errors_add_power_fault(struct unit_errors *errors, const struct value *power);
/* As the reading `errors`: the names, and their count as its number. */
void unit_errors_to_value(struct value *value, const struct unit_errors *errors);
