/* What the kinds of link share. Each one's state starts with a `struct link`. */
#pragma once

#include "link/events.h"
#include "link/stream.h"

#define LINK_RETRY_INTERVAL (250 * MILLISECOND)
#define LINK_DRAIN_TIME (500 * MILLISECOND)

/* Each does the work of the link_ function of its name. */
struct link_driver {
    void (*service)(struct link *link);
    void (*close)(struct link *link);
    /* The rest may be NULL. Without the next two, the stream is polled and written as it is. */
    size_t (*descriptors)(const struct link *link, struct pollfd *descriptors);
    bool (*write)(struct link *link, struct span bytes);
    usec (*deadline)(const struct link *link); /* without it, `due` */
    void (*redial)(struct link *link);
    void (*release)(struct link *link);
    void (*password_changed)(struct link *link);
    bool (*set_line)(struct link *link, const struct line_settings *line, struct error *error);
    unsigned (*peer_baud)(const struct link *link);
};

/* Why there is no connection. */
struct link_failure {
    enum link_problem problem;
    struct error error;
    bool has_advice; /* from ports_advice() */
};

struct link {
    const struct link_driver *driver;
    size_t size; /* of the driver's state */
    struct link_config config;
    struct stream stream;
    struct events events;
    usec due;                     /* when the driver's current wait ends, or NEVER */
    struct link_failure reported; /* the latest since the link was last up */
};

/* `size` is that of the driver's state, which is zeroed. link_close() frees it. */
void *link_new(size_t size, const struct link_driver *driver, const struct link_config *config);
/* Queues LINK_DOWN, unless that would say the same again. */
void link_report(struct link *link, const struct link_failure *failure);
/* As error_set(), with the problem. */
bool link_fail(struct link_failure *failure, enum link_problem problem, const char *format, ...)
    PRINTF_LIKE(3);

struct link *serial_link_open(const struct link_config *config);
struct link *serial_link_listen(const struct link_config *config, struct error *error);
struct link *pty_link_listen(const struct link_config *config, struct error *error);
struct link *tcp_link_open(const struct link_config *config);
struct link *tcp_link_listen(const struct link_config *config, struct error *error);
