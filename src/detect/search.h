/* One run of detection: what it may try, and what it has found. */
#ifndef DETECT_SEARCH_H
#define DETECT_SEARCH_H

#include "detect/candidates.h"
#include "detect/probe_link.h"

/* Least telling first. */
enum problem {
    PROBLEM_REFUSED,
    PROBLEM_SILENT,
    PROBLEM_MISSING,
    PROBLEM_BUSY,
    PROBLEM_LOOPBACK,
    PROBLEM_GARBAGE,
    PROBLEM_DENIED,
};

struct finding {
    const struct candidate *candidate; /* NULL while there is none */
    struct link_config link;           /* how it was reached */
    char name[VALUE_TEXT_MAX];         /* what the unit calls itself; may be empty */
    bool needs_password;               /* and so has answered no read */
};

struct failure {
    bool is_known;
    enum problem problem;
    struct error cause;  /* in the link's own words; empty when the link itself was fine */
    struct frame sample; /* of garbage */
    bool has_parity_errors;
    struct link_config link;
};

struct search {
    const struct job *job;
    struct lineup lineup;
    unsigned fixed_baud; /* 0 to try them all */
    usec began_at;
    struct journal journal;
    struct finding finding;
    struct failure failure;
    struct error skipped; /* why the first line setting that was not tried could not be set */
    size_t skipped_count;
    struct arena arena;
};

/* Each ends with a finding or a failure, unless the user cancels. */
void search_rates(struct search *search, const struct link_config *port);
void search_host(struct search *search, const struct link_config *host);

/* Tells the user and the capture what is tried next. */
void search_announce(struct search *search, const char *what, size_t done, size_t total);
/* Why a trial that found nothing failed. */
struct failure failure_of(const struct trial *trial, const struct link_config *link);
/* Keeps the more telling of this one and the one before. */
void search_fail(struct search *search, const struct failure *failure);

#endif
