#include "model/role.h"

#include "base/text.h"

static const char *const names[ROLE_COUNT] = {
    [ROLE_NONE] = "",
    [ROLE_POWER] = "power",
    [ROLE_INPUT] = "input",
    [ROLE_ERRORS] = "errors",
    [ROLE_LAMP_HOURS] = "lamp-hours",
    [ROLE_SERIAL_NUMBER] = "serial-number",
    [ROLE_MODEL_NAME] = "model-name",
    [ROLE_FIRMWARE] = "firmware",
    [ROLE_SIGNAL] = "signal",
    [ROLE_RESOLUTION] = "resolution",
    [ROLE_VERTICAL_FREQUENCY] = "vertical-frequency",
    [ROLE_HORIZONTAL_FREQUENCY] = "horizontal-frequency",
    [ROLE_TEMPERATURE] = "temperature",
    [ROLE_VOLUME] = "volume",
    [ROLE_MUTE] = "mute",
    [ROLE_AV_MUTE] = "av-mute",
    [ROLE_BLANK] = "blank",
    [ROLE_FREEZE] = "freeze",
    [ROLE_KEY_UP] = "up",
    [ROLE_KEY_DOWN] = "down",
    [ROLE_KEY_LEFT] = "left",
    [ROLE_KEY_RIGHT] = "right",
    [ROLE_KEY_ENTER] = "enter",
    [ROLE_KEY_MENU] = "menu",
};

const char *role_name(enum role role)
{
    return names[role];
}

enum role role_of_name(const char *name)
{
    enum role role = ROLE_COUNT - 1;
    while (role > ROLE_NONE && !text_alike(names[role], name))
        role--;
    return role;
}
