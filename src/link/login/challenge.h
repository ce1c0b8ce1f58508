/* For schemes in which the projector sends random characters, the nonce, and the client answers
 * with a digest of the nonce and the password. */
#pragma once

#include "link/login/client.h"
#include "link/login/server.h"

#define CHALLENGE_MEANING "login: the projector asks for a password"
#define NO_CHALLENGE_MEANING "login: the projector needs no password"

/* Each hash has the value of its digest's size in hex digits. */
enum login_hash {
    HASH_MD5 = 32,
    HASH_SHA256 = 64,
};

/* The digest of `first` followed by `second`. */
struct login_digest challenge_digest(enum login_hash hash, struct span first, struct span second);

/* The client's side. */

/* The nonce behind `word` in what is held. Empty until all of it has arrived. */
struct span challenge_find_nonce(const struct login_client *login, const char *word);
/* Consumes the line that holds `nonce`. False, and the login has failed, without a password. */
bool challenge_accept(struct login_client *login, struct span nonce);
/* Accepts a nonce, and opens the line with the MD5 of the nonce and the password. */
void challenge_answer_with_md5(struct login_client *login, struct span nonce);
/* Consumes a line with `word`, and opens the line with no digest. False if there is none. */
bool challenge_take_waiver(struct login_client *login, const char *word);

/* The server's side. */

/* Expects the MD5 of the nonce and the password, if there is a password. */
void challenge_expect_md5(struct login_server *login);
void challenge_send(struct login_server *login, const char *word, const char *end);
/* Refuses a line that did not start with the digest, unless it is empty, and hangs up. */
void challenge_refuse(struct login_server *login, struct span line, struct span refusal);
