/* Runs a link, or one of its filters, and keeps what it reports. */
#pragma once

#include "base/buffer.h"
#include "link/link.h"
#include "support/peers.h"
#include "support/testing.h"

struct probe {
    struct link *link;
    struct probe *partner; /* also served while this one waits */
    struct buffer story;   /* a letter for each LINK_UP, _CLOSED, _DOWN and _WARNING: "UCUD" */
    struct buffer data;
    struct buffer setup_sent;
    struct buffer setup_received;
    struct buffer texts;
    enum link_problem problem;
    unsigned wakeups;
};

/* A link_handler whose context is a probe. */
void probe_record(void *context, const struct link_event *event);

/* `password` may be NULL. */
struct link_config probe_config(enum login_kind login, const char *password);
void probe_open(struct probe *probe, const char *address, enum login_kind login,
                const char *password);
void probe_listen(struct probe *probe, const char *side, enum login_kind login,
                  const char *password);
/* Closes the link, if there is one, and leaves the probe ready for another. */
void probe_close(struct probe *probe);

/* Each runs the link until what it names has come, and fails on anything else. The first two then
 * forget it. */
void probe_expect(struct probe *probe, const char *story);
void probe_expect_data(struct probe *probe, struct span data);
void probe_expect_down(struct probe *probe, enum link_problem problem, const char *words);
void probe_await_readable(struct probe *probe, int fd);
/* Runs the link for `time`, and fails if it reports a change or data, or spins. */
void probe_expect_calm(struct probe *probe, usec time);
/* Sleeps until the link has something to do, or `deadline`, and lets it. */
void probe_step(struct probe *probe, usec deadline);

/* The bytes 00 to FF. */
struct span every_byte(void);
