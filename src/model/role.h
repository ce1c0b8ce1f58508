/* What a control is to the program, where that matters. No other code knows a control by name. */
#pragma once

enum role {
    ROLE_NONE,
    ROLE_POWER,
    ROLE_INPUT,
    ROLE_ERRORS,
    ROLE_LAMP_HOURS,
    ROLE_SERIAL_NUMBER,
    ROLE_MODEL_NAME,
    ROLE_FIRMWARE,
    ROLE_SIGNAL,
    ROLE_RESOLUTION,
    ROLE_VERTICAL_FREQUENCY,
    ROLE_HORIZONTAL_FREQUENCY,
    ROLE_TEMPERATURE,
    ROLE_VOLUME,
    ROLE_MUTE,
    ROLE_AV_MUTE,
    ROLE_BLANK,
    ROLE_FREEZE,
    ROLE_KEY_UP,
    ROLE_KEY_DOWN,
    ROLE_KEY_LEFT,
    ROLE_KEY_RIGHT,
    ROLE_KEY_ENTER,
    ROLE_KEY_MENU,
    ROLE_COUNT,
};

/* The control's name that implies the role. JSON fields and snapshot headings use it too. */
const char *role_name(enum role role);
enum role role_of_name(const char *name);
