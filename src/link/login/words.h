/* What both ends of a network login say and compute. */
#ifndef LINK_LOGIN_WORDS_H
#define LINK_LOGIN_WORDS_H

#include "base/span.h"
#include "model/login_kind.h"

#define PJLINK_OPEN "PJLINK 0"
#define PJLINK_CHALLENGE "PJLINK 1 "
#define PJLINK_REFUSAL "PJLINK ERRA"
#define MITSUBISHI_CHALLENGE "$AK"
#define MITSUBISHI_REFUSAL "PRV=ERRA"
#define PROMPT_QUESTION "PASSWORD:"
#define PROMPT_WELCOME "Hello"
/* Stands for a password or a digest of any length. */
#define LOGIN_MASK "********"

enum {
    LOGIN_NONCE_SIZE = 8,
    LOGIN_DIGEST_SIZE = 32,
    LOGIN_MAX_LINE = 512,
};

struct login_digest {
    char text[LOGIN_DIGEST_SIZE + 1];
};

/* The lower-case hex MD5 of the two together. */
struct login_digest login_digest(struct span nonce, const char *password);
/* What some units with this login say in the middle of a good connection, or NULL. */
const char *login_stray_refusal(enum login_kind kind);
bool login_is_line_end(uint8_t byte);

#endif
