/* The yardstick: write a request, read until its reply has ended, and do nothing else. */
#pragma once

#include "frame/framer.h"
#include "model/model.h"

/* One request and its reply, each with its terminator. */
struct pair {
    struct frame request;
    struct frame reply;
    usec asked_at;    /* its first byte */
    usec answered_at; /* its last byte; NEVER until then */
};

/* A shipped model. The caller frees it. */
struct model *bare_model(const char *id);
/* Whether these bytes end as a reply does. */
bool bare_is_reply(const struct model *model, struct span bytes);

/* How long the pairs take on `fd`, with the model's gap between them. Each reply must match. */
usec bare_loop(const struct model *model, int fd, const struct pair *pairs, size_t count);
/* The same on a port, whose opening is not counted. */
usec bare_loop_at(const struct model *model, const char *port, const struct pair *pairs,
                  size_t count);
/* The least that they could take: their bytes at the model's baud rate, and the gaps. */
usec bare_limit(const struct model *model, const struct pair *pairs, size_t count);
