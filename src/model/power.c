#include "model/power.h"

#include <string.h>

static const char *const words[] = {
    [POWER_STANDBY] = "standby", [POWER_WARMING] = "warming", [POWER_ON] = "on",
    [POWER_COOLING] = "cooling", [POWER_FAULT] = "fault",     [POWER_LOCKED] = "locked",
    [POWER_UNKNOWN] = "unknown",
};

enum power power_from_word(const char *word)
{
    enum power power = POWER_STANDBY;
    while (power < POWER_UNKNOWN && strcmp(words[power], word) != 0)
        power++;
    return power;
}

enum power power_of(const struct value *value)
{
    return value ? power_from_word(value->text) : POWER_UNKNOWN;
}

const char *power_word(enum power power)
{
    return words[power];
}

bool power_is_up(enum power power)
{
    return power == POWER_WARMING || power == POWER_ON || power == POWER_LOCKED;
}

bool power_is_fault(enum power power)
{
    return power == POWER_FAULT || power == POWER_LOCKED;
}
