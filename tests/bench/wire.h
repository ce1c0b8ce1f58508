/* A port for the program, with a simulator behind it. The benchmark carries the bytes across
 * itself, and so knows what crossed and when without taking the program's word for it. */
#pragma once

#include "base/arena.h"
#include "bench/bare.h"
#include "bench/child.h"

struct wire {
    struct model *model;
    struct terminal port; /* the program opens its path */
    struct server simulator;
    int simulator_fd;
    /* Then a request that has crossed before gets the same reply at once, and no new pair. */
    bool is_unpaced;
    size_t frame_count; /* requests and replies */
    struct pair *pairs;
    size_t pair_count;

    struct buffer request;
    struct buffer reply;
    usec asked_at;
    struct arena arena;
};

void wire_open(struct wire *wire, const char *model);
void wire_close(struct wire *wire);

/* Call these when the port's master, or `simulator_fd`, is readable. */
void wire_carry_request(struct wire *wire);
void wire_carry_reply(struct wire *wire);

/* The first pair with this request, or NULL. */
const struct pair *wire_find(const struct wire *wire, struct span request);
/* The first pair of each request. They last as long as the wire. */
const struct pair *wire_distinct_pairs(struct wire *wire, size_t *count);
