/* What is said on one network connection, from the client's side: telnet if the address asks for
 * it, and inside that the login. It does no I/O: the caller sends and clears `wire`. */
#ifndef LINK_CONVERSATION_H
#define LINK_CONVERSATION_H

#include "link/login_client.h"
#include "link/telnet.h"

struct conversation {
    struct buffer wire;
    struct login_client login;
    struct buffer from_login;
    struct telnet telnet;
    bool is_negotiating; /* the login has not started */
    usec negotiation_deadline;
    uint8_t first_bytes[2];
    size_t first_count;
    bool has_warned;
};

/* Borrows both. Its clock is `events->now`. */
void conversation_init(struct conversation *talk, const struct link_config *config,
                       struct events *events);
/* On each new connection. */
void conversation_start(struct conversation *talk);
/* Also does what is due at conversation_deadline(), so `bytes` may be empty. */
void conversation_receive(struct conversation *talk, struct span bytes);
void conversation_send(struct conversation *talk, struct span bytes);
/* The peer has closed. */
void conversation_end(struct conversation *talk);
enum login_stage conversation_stage(const struct conversation *talk);
usec conversation_deadline(const struct conversation *talk);
void conversation_free(struct conversation *talk);

#endif
