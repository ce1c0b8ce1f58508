/* Finds which model is at a target, and at which baud rate or TCP port, by reads alone. Its calls
 * block. It gives facts, and the caller puts them into words. */
#pragma once

#include "capture/writer.h"
#include "detect/candidates.h"
#include "link/link.h"
#include "model/value.h"
#include "protocol/evidence.h"

struct detect_finding {
    const struct model *model; /* NULL while there is none */
    struct link_config link;   /* how it was reached, without the password */
    char name[VALUE_TEXT_MAX]; /* what the unit calls itself; may be empty */
    struct candidates others;  /* its relatives, unless `name` has ruled them out */
    bool needs_password;       /* and so has answered no read */
    bool is_login_untried;     /* there is a password, but the unit locks out after wrong ones */
    bool is_by_challenge;      /* its only sign is a greeting of mere digits */
    struct frame refusal;      /* its only sign, where it refused each read; else empty */
    struct evidence late;      /* of a reply that overran the model's time-out, if any */
};

/* When several ports or rates fail, the problem that stands last here is reported. */
enum detect_problem {
    PROBLEM_REFUSED,
    PROBLEM_SILENT,
    PROBLEM_MISSING,
    PROBLEM_BUSY,
    PROBLEM_LOOPBACK,
    PROBLEM_GARBAGE,
    PROBLEM_UNKNOWN_PROTOCOL,
    PROBLEM_DENIED,
};

struct detect_failure {
    bool is_known;
    enum detect_problem problem;
    struct link_config link;
    struct error cause; /* in the link's own words; empty when the link itself was fine */
    struct evidence evidence;
    uint16_t *closed_ports; /* listed when several TCP ports were tried and all were closed */
    size_t closed_port_count;
};

/* Start with the first group of fields, and the rest zero. */
struct detector {
    /* `total` is 0 when it is not known. */
    void (*progress)(void *context, const char *text, size_t done, size_t total);
    /* Called once at most. Detection goes on without the capture. */
    void (*capture_failed)(void *context, const struct error *error);
    void *context;
    int cancel_fd;                /* becomes readable when the user cancels */
    unsigned baud;                /* the only rate to try, or 0 */
    bool checks_all_ports;        /* to tell what else a host speaks, beyond its greetings */
    struct candidates candidates; /* made in `arena`; at least one can be at the address */
    struct arena arena;

    struct detect_finding finding;
    struct detect_failure failure; /* valid if nothing was found, or a password is needed */
    struct detect_finding refuser; /* stands in when nothing better is found */
    struct detect_finding *also;   /* on the host's other ports */
    size_t also_count;
    size_t skipped_count;          /* line settings that the port could not be set to */
    struct error first_skipped;    /* why */
    struct line_settings *untried; /* for lack of time */
    size_t untried_count;

    const char *password;        /* during detector_run() */
    struct capture *capture;     /* NULL without one */
    struct model *capture_model; /* one that knows no protocol */
};

/* Does nothing if `path` is NULL. */
bool detector_open_capture(struct detector *detector, const char *path,
                           const struct address *address, struct error *error);
/* Ends with a finding or a failure, unless the user cancels. It uses `link` at `address`, and keeps
 * to its TCP port if it has one. It may be run again, such as with a password. */
void detector_run(struct detector *detector, const struct link_config *link,
                  struct address address);
void detector_free(struct detector *detector);

/* For the files of this folder. */
void detector_try_serial_port(struct detector *detector, struct link_config config);
void detector_try_network_host(struct detector *detector, const struct link_config *host);
bool detector_is_cancelled(const struct detector *detector);
/* Tells the user and the capture what is tried next. */
void detector_announce(struct detector *detector, const char *what, size_t done, size_t total);
/* Each writes to the capture, if there is one. */
void detector_record(void *detector, const struct record *record);
void detector_note(struct detector *detector, const char *text);
