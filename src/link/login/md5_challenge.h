/* For schemes in which the projector sends a word and eight random characters, the nonce, and the
 * client answers with the MD5 of the nonce and the password. */
#pragma once

#include "link/login/client.h"
#include "link/login/server.h"

enum {
    MD5_CHALLENGE_DIGEST_SIZE = 32
};

struct login_digest md5_challenge_digest(struct span nonce, const char *password);
/* The client's side: opens the line once a line with `word` and a nonce has arrived. */
void md5_challenge_take(struct login_client *login, const char *word);
/* The server's side. */
void md5_challenge_send(struct login_server *login, const char *word);
/* Refuses a line that did not start with the digest, unless it is empty. */
void md5_challenge_refuse(struct login_server *login, struct span line, const char *refusal);
