/* The network logins that a model file can name with `login =`. */
#pragma once

/* The one list of schemes. A row's second word is its name in a model file, and link/login/NAME.c
 * defines it as `login_scheme_NAME`. */
#define LOGIN_SCHEMES(ROW)            \
    ROW(LOGIN_PJLINK, pjlink)         \
    ROW(LOGIN_MITSUBISHI, mitsubishi) \
    ROW(LOGIN_PROMPT, prompt)         \
    ROW(LOGIN_EPSON, epson)           \
    ROW(LOGIN_PANASONIC, panasonic)   \
    ROW(LOGIN_SONY, sony)             \
    ROW(LOGIN_HITACHI, hitachi)       \
    ROW(LOGIN_OPENING, opening)

#define LOGIN_AS_KIND(kind, name) kind,
enum login_kind {
    LOGIN_NONE,
    LOGIN_SCHEMES(LOGIN_AS_KIND) LOGIN_KIND_COUNT
};
