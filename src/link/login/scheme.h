/* What a login scheme gives to the three parts that carry it out: client.c logs in, server.c is
 * the simulator's side, and filter.c masks somebody else's login in a tap.
 *
 * To add a scheme, define one of these in a file of this folder, and add its row to LOGIN_SCHEMES
 * in model/login_kind.h. */
#pragma once

#include "base/buffer.h"
#include "frame/frame.h"
#include "model/login_kind.h"

/* Stands for a password or a digest of any length. */
#define LOGIN_MASK "********"
#define WRONG_PASSWORD_WARNING "the password is wrong or missing"
#define OPENING_MEANING "login: the opening"
#define OPENING_REPLY_MEANING "login: the answer to the opening"
/* Initialises a span with a string literal, which may hold NULs. */
#define LOGIN_BYTES(literal)                            \
    {                                                   \
        (const uint8_t *)(literal), sizeof(literal) - 1 \
    }

enum {
    LOGIN_MAX_DIGEST = 96, /* PJLink puts 32 random digits before its SHA-256 */
    LOGIN_NONCE_SIZE = 8,
    LOGIN_MAX_LINE = 512,
};

struct login_digest {
    char text[LOGIN_MAX_DIGEST + 1]; /* hex digits; empty for none */
};

/* What the projector expects once it has said a phrase. */
enum login_demand {
    LOGIN_DEMANDS_NOTHING,
    LOGIN_DEMANDS_PASSWORD,    /* the next line */
    LOGIN_DEMANDS_DIGEST_NEXT, /* the next line, up to the scheme's `request_start` */
    LOGIN_DEMANDS_DIGESTS,     /* hex digits at the start of any later line */
};

/* A line of a login, as a tap knows it. */
struct login_phrase {
    enum wire_side side;
    /* NULL ends a list. In it, # stands for any hex digit and CR for any line end. */
    const char *start;
    const char *meaning;
    enum login_demand demand;
    size_t digest_size; /* that it demands, if not the scheme's */
    bool is_inquiry;    /* a refusal of it says nothing of the password */
    bool is_refusal;
    bool needs_prompt; /* an ordinary word, unless this scheme has just made a demand */
};

struct login_finding {
    const char *meaning;
    const char *warning; /* may be NULL */
};

/* A binary part of a login, as a tap knows it. All that follows its header is masked. */
struct login_packet {
    const char *start;
    size_t header_size;
    size_t (*size)(struct span header); /* gets a part of the header too */
    struct login_finding (*describe)(struct span header);
};

/* The latest bytes from one side, however slowly they came. */
struct login_tail {
    uint8_t bytes[16]; /* no phrase with a demand is longer */
    size_t count;      /* of all that have been added */
};

struct login_client;
struct login_server;

struct login_scheme {
    size_t digest_size;    /* in hex digits; 0 if it has no digest */
    bool digest_goes_once; /* before a connection's first request, not before each */
    bool is_binary;        /* bytes that look like line ends are data */
    bool takes_user;
    bool locks_out; /* after wrong passwords, so an empty one is never tried */

    /* The client. The take_ functions look at `held`, and are called again as more arrives. */
    void (*start)(struct login_client *login); /* NULL just waits for the challenge */
    void (*take_challenge)(struct login_client *login);
    bool skips_banner; /* whole lines that take_challenge() leaves are no part of the login */
    /* May be NULL. No challenge came in time; the login fails unless this enters another stage. */
    void (*miss_challenge)(struct login_client *login);
    /* For a scheme that enters LOGIN_AWAITS_VERDICT. With `is_last_call`, no more will arrive. */
    void (*take_verdict)(struct login_client *login, bool is_last_call);
    struct span refusal; /* at the start of a reply, it ends a login that was open */
    void (*take_refusal)(struct login_client *login);
    void (*note_data)(struct login_client *login, struct span data); /* may be NULL */
    void (*note_close)(struct login_client *login); /* by the peer, when open; may be NULL */
    const char *advice_if_refused;                  /* may be NULL */
    const char *advice_if_unanswered;               /* may be NULL */

    /* The server. */
    void (*greet)(struct login_server *login); /* also when it has no password; may be NULL */
    /* Gets each line that is no request, without its end. One that is too long comes in parts. */
    void (*serve)(struct login_server *login, struct span line);
    /* A scheme without lines has this instead. It gets each byte in `held`, and adds requests to
     * `data`. */
    void (*serve_bytes)(struct login_server *login, struct buffer *data);
    bool has_opening; /* the client must send it, even with no password */
    bool hangs_up_after_reply;
    bool has_two_digests;    /* see enum link_digests */
    bool has_stray_refusals; /* some units say `refusal` in the middle of a good connection */

    /* The filter. */
    const struct login_phrase *phrases; /* may be NULL */
    const struct login_packet *packet;  /* may be NULL */
    const char *request_start;          /* how a request begins behind its digest; may be NULL */
    bool takes_pin; /* which some control systems send without waiting to be asked */
};

#define LOGIN_AS_DECLARATION(kind, name) extern const struct login_scheme login_scheme_##name;
LOGIN_SCHEMES(LOGIN_AS_DECLARATION)

/* That of LOGIN_NONE has no functions, no phrases and an empty refusal. */
const struct login_scheme *login_scheme(enum login_kind kind);
/* What some units with this login say in the middle of a good connection, or NULL. */
const char *login_stray_refusal(enum login_kind kind);
/* The start of this login's phrase that is a bare nonce, or NULL. */
const char *login_bare_nonce(enum login_kind kind);
/* Whether all that a peer has sent is the bare challenge of this login. */
bool login_greeting_fits(enum login_kind kind, struct span received);

/* Whether the phrase is a challenge in hex digits alone, which names nobody. It counts only as the
 * first bytes of a connection. */
bool login_is_bare_nonce(const struct login_phrase *phrase);
/* How many of `bytes`, from the first, are as in a phrase's `start`. */
size_t login_match(const char *start, struct span bytes);
void login_tail_add(struct login_tail *tail, uint8_t byte);
bool login_tail_ends_in(const struct login_tail *tail, const char *start);

bool login_is_line_end(uint8_t byte);
/* The hex digits at the start of `bytes`. */
size_t login_count_hex(struct span bytes);
/* The offset of the first line end from `offset` on, or the size of `bytes`. */
size_t login_find_line_end(struct span bytes, size_t offset);
