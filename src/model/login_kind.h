/* The network logins that a model file can name. The link carries them out. */
#ifndef MODEL_LOGIN_KIND_H
#define MODEL_LOGIN_KIND_H

enum login_kind {
    LOGIN_NONE,
    LOGIN_PJLINK,     /* a greeting, then an MD5 digest before the first request */
    LOGIN_MITSUBISHI, /* $AK, then an MD5 digest before every request; only with a password */
    LOGIN_PROMPT,     /* PASSWORD:, answered only if it appears */
};

#endif
