/* Moves bytes to and from one peer, and gets the connection back when it is lost.
 *
 * No call blocks. A link belongs to one thread at a time, which polls link_descriptors() until
 * link_deadline() and then calls link_service(). Logins and telnet are dealt with inside. */
#pragma once

#include <poll.h>

#include "base/line_settings.h"
#include "base/span.h"
#include "link/address.h"
#include "link/serial/modem_lines.h"
#include "model/login_kind.h"

enum {
    LINK_MAX_DESCRIPTORS = 3,
    LINK_MAX_PASSWORD = 128,
    LINK_MAX_USER = 64,
};

/* Which digests a listener takes, where its login has two. */
enum link_digests {
    LINK_DIGESTS_USUAL,
    LINK_DIGESTS_MD5_ONLY,
    LINK_DIGESTS_SHA256_ONLY,
};

struct link_config {
    struct address address;
    struct line_settings line;
    enum login_kind login; /* used on tcp:// and telnet:// alone */
    uint16_t own_port;     /* the model's. On any other, a serial bridge with no login may answer */
    bool may_negotiate;    /* on tcp:// too, telnet's commands are answered and taken out */
    struct span opening;   /* for LOGIN_OPENING; borrowed from the model */
    struct span opening_reply; /* likewise; may be empty */
    enum link_digests digests;
    char user[LINK_MAX_USER];  /* empty for none */
    bool has_password;         /* a listener demands it. It may be empty */
    bool tries_empty_password; /* without `has_password`, when the peer asks for one */
    char password[LINK_MAX_PASSWORD];
};

struct model;
/* Takes the model's login. The model must outlive the links that are opened with `config`. */
void link_config_use_login(struct link_config *config, const struct model *model);
/* Whether its login takes a user name, and it has none. */
bool link_config_lacks_user(const struct link_config *config);

enum link_problem {
    LINK_PROBLEM_NONE,
    LINK_MISSING,        /* no such device or host, or the adapter was pulled */
    LINK_DENIED,         /* no permission */
    LINK_BUSY,           /* another program holds the port */
    LINK_REFUSED,        /* the port cannot be opened; the host refuses, or keeps hanging up */
    LINK_UNSUPPORTED,    /* the port cannot be set to the line settings */
    LINK_UNREACHABLE,    /* the host or its login does not answer */
    LINK_NEEDS_PASSWORD, /* not tried again until link_set_password() */
    LINK_WRONG_PASSWORD, /* likewise */
};

enum link_event_kind {
    LINK_UP,             /* open and logged in: link_write() works. For a listener, a peer came */
    LINK_DATA,           /* `bytes` arrived */
    LINK_CLOSED,         /* the peer hung up in the normal way; LINK_UP or LINK_DOWN follows */
    LINK_DOWN,           /* `problem` and `text` say why; reported once, not at each new try */
    LINK_SETUP_SENT,     /* `bytes` of a login or of telnet, secrets masked; `text` explains them */
    LINK_SETUP_RECEIVED, /* likewise */
    LINK_WARNING,        /* `text`, such as that the peer speaks telnet */
};

/* What it points to is valid during the handler's call alone. */
struct link_event {
    enum link_event_kind kind;
    usec time;
    struct span bytes;
    enum link_problem problem;
    const char *text; /* printable, never NULL; for LINK_DOWN the cause and what to do about it */
    bool has_parity_error; /* in the first of `bytes` */
    bool is_unexpected;    /* `bytes` came in place of a login's greeting or verdict */
};

/* Called from link_service() alone. It may write to this link or to another, but not close it. */
typedef void link_handler(void *context, const struct link_event *event);

struct link;

/* Starts connecting. Success and failure both come as events. */
struct link *link_open(const struct link_config *config);
/* The projector's end: serves one peer at a time, for as long as it is open. NULL on failure. */
struct link *link_listen(const struct link_config *config, struct error *error);
/* Lets written bytes leave first, for a short time at most. */
void link_close(struct link *link);

/* Where the link goes; for a listener, the address that a peer should connect to. */
const struct address *link_address(const struct link *link);

/* Fills in up to LINK_MAX_DESCRIPTORS and returns how many. */
size_t link_descriptors(const struct link *link, struct pollfd *descriptors);
usec link_deadline(const struct link *link);
/* Does what is due. Reads a bounded amount, so a flood cannot keep it from returning. */
void link_service(struct link *link, link_handler *handler, void *context);

/* Sends one request or any run of bytes, at once. False when the link is not up or the peer has
 * stopped taking bytes; nothing is kept to be sent on a later connection. */
bool link_write(struct link *link, struct span bytes);
/* Hangs up a network connection and makes a new one: LINK_CLOSED follows. For a listener, drops
 * the peer once written bytes have left. Does nothing on a serial line. */
void link_redial(struct link *link);
/* Hangs up a network connection, so that another controller can have the peer, and reports nothing.
 * link_redial() connects again: LINK_UP follows, or LINK_DOWN after a few seconds of trying. */
void link_release(struct link *link);
/* For the logins after the next link_set_password(). */
void link_set_user(struct link *link, const char *user);
void link_set_password(struct link *link, const char *password);
/* Changes an open serial line's settings. */
bool link_set_line(struct link *link, const struct line_settings *line, struct error *error);
/* Those that are on now. NO_MODEM_LINES unless it is an open port that has them. */
int link_modem_lines(const struct link *link);
/* For a listener on its own pseudo-terminal: the speed that the peer has set. Otherwise 0. */
unsigned link_peer_baud(const struct link *link);
