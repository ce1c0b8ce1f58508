/* The requests of a model: what their bytes and replies look like, and when each is used.
 * pattern.h matches the patterns, and condition.h judges the conditions. */
#pragma once

#include "base/clock.h"
#include "base/span.h"

struct control;

enum token_kind {
    TOKEN_BYTES,
    TOKEN_FIELD,   /* a control's value */
    TOKEN_REQUEST, /* the request that is being answered */
    TOKEN_COMMAND, /* its first word */
    TOKEN_ANY,     /* any printable text */
    TOKEN_MAY_END, /* the payload may stop here */
    TOKEN_MASKED,  /* binary: bytes of which only the bits in `mask` count */
    TOKEN_SAME,    /* binary: the byte that the request has at this place */
};

struct token {
    enum token_kind kind;
    struct span bytes;
    const struct control *control;
    struct span mask;
    size_t size; /* in a binary pattern; 0 for what the other tokens leave */
};

/* The shape of a payload. "VOL={value}" is two tokens: bytes, then a field. */
struct pattern {
    struct token *tokens;
    size_t count;
    bool is_binary;
    size_t prefix_size; /* how much of a reply's first token is the model's reply-prefix */
    bool is_preferred;  /* tried ahead of the one before it, which would fit its quotes as text */
};

struct patterns {
    struct pattern *items;
    size_t count;
};

enum clause_test {
    TEST_IS,
    TEST_IS_NOT,
    TEST_HAS,   /* a bit of a number, or an item of a list */
    TEST_READS, /* the code on the wire */
};

/* One part of a condition, such as "input is video|s-video". */
struct clause {
    bool follows_or; /* "or" stands before it, not "and" */
    const struct control *control;
    enum clause_test test;
    const char **words; /* any one of them */
    size_t word_count;
};

/* "and" binds tighter than "or". With no clauses it always holds. */
struct condition {
    struct clause *clauses;
    size_t count;
};

/* The shapes of a read's reply from which one control gets its value. */
struct answer {
    const struct control *control;
    struct patterns shapes;
};

enum command_kind {
    COMMAND_READ,
    COMMAND_WRITE,
};

/* One kind of request. Controls that are read by the same bytes share one command. */
struct command {
    enum command_kind kind;
    size_t index;
    const struct control *control; /* the first that uses it */
    struct pattern request;
    struct answer *answers; /* a read's */
    size_t answer_count;
    struct patterns acks; /* a write's; none when the unit may stay silent */
    struct patterns refusals;
    int step;           /* 1 or -1 for the `up` or `down` of a stepped slider; else 0 */
    usec timeout;       /* use model_timeout() */
    bool is_repeatable; /* sending it twice does no harm */
    bool is_tagged;     /* no other command's reply starts as this one's does */
    bool is_sync;       /* sent after a time-out, to tell late replies from new ones */
};

/* "get when class is 2 = ...": a command, and when to use it. */
struct variant {
    struct condition when;
    const struct command *command;
};

/* The first whose condition holds is used. */
struct variants {
    struct variant *items;
    size_t count;
    /* Replaces that one once the unit has refused it as unknown. NULL, or perhaps among `items`. */
    const struct command *fallback;
};

/* An error reply that any request can get. */
struct refusal {
    const char *meaning;
    struct patterns shapes;
};

struct refusal_list {
    const struct refusal **items;
    size_t count;
};
