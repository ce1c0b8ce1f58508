#include "model/power.h"

#include <string.h>

static const struct {
    const char *word;
    const char *phrase;
} states[] = {
    [POWER_STANDBY] = {"standby", "in standby"},
    [POWER_WARMING] = {"warming", "warming up"},
    [POWER_ON] = {"on", "on"},
    [POWER_COOLING] = {"cooling", "cooling down"},
    [POWER_FAULT] = {"fault", "stopped by a fault"},
    [POWER_LOCKED] = {"locked", "waiting for its password"},
    [POWER_UNKNOWN] = {"unknown", "in an unknown state"},
};

enum power power_from_word(const char *word)
{
    enum power power = POWER_STANDBY;
    while (power < POWER_UNKNOWN && strcmp(states[power].word, word) != 0)
        power++;
    return power;
}

enum power power_of(const struct value *value)
{
    return value ? power_from_word(value->text) : POWER_UNKNOWN;
}

const char *power_word(enum power power)
{
    return states[power].word;
}

const char *power_phrase(enum power power)
{
    return states[power].phrase;
}

bool power_is_up(enum power power)
{
    return power == POWER_WARMING || power == POWER_ON || power == POWER_LOCKED;
}
