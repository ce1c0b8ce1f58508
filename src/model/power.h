/* The words of the `power` control, which mean the same on every model. */
#pragma once

#include "model/value.h"

enum power {
    POWER_STANDBY,
    POWER_WARMING,
    POWER_ON,
    POWER_COOLING,
    POWER_FAULT,
    POWER_LOCKED,
    POWER_UNKNOWN,
};

enum power power_from_word(const char *word);
/* `value` may be NULL. */
enum power power_of(const struct value *value);
const char *power_word(enum power power);
/* The lamp is lit, or on its way there. */
bool power_is_up(enum power power);
/* It will not work until somebody attends to it. */
bool power_is_fault(enum power power);
