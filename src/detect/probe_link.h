/* One link under test, as blocking calls that the user can cancel. It keeps what crossed it. */
#ifndef DETECT_PROBE_LINK_H
#define DETECT_PROBE_LINK_H

#include "commands/job.h"
#include "link/parity.h"
#include "protocol/tracker.h"

/* Where the traffic goes under --capture. Start with {0}. */
struct journal {
    const struct job *job;
    struct model *model; /* one that knows no protocol */
    struct capture *capture;
};

bool journal_open(struct journal *journal, const struct job *job, struct error *error);
void journal_note(struct journal *journal, const char *text);
void journal_close(struct journal *journal);

struct trial {
    const struct job *job;
    struct link *link;
    struct tracker *tracker; /* NULL without a capture */
    bool is_up;
    usec first_up_at; /* NEVER until then */
    unsigned closes;
    enum link_problem problem; /* the link is down, and the trial over */
    bool speaks_telnet;
    struct error trouble; /* explains either */
    struct buffer sent;
    struct buffer heard;
    struct buffer parity_errors; /* in `heard` */
    usec heard_at;
};

/* The password is the connection's, so that no other copy of it has to be wiped. */
void trial_open(struct trial *trial, struct journal *journal, const struct link_config *config);
void trial_close(struct trial *trial);
/* Empties `sent` and `heard`. */
void trial_forget(struct trial *trial);
/* The link has failed, or the user has cancelled. */
bool trial_is_over(const struct trial *trial);

/* Sleeps until one of them may have news. False once `deadline` has passed, or on a cancel. */
bool trials_wait(struct trial *trials, size_t count, usec deadline);
/* The same for one, and false too once it is over. */
bool trial_wait(struct trial *trial, usec deadline);
bool trial_await_up(struct trial *trial, usec deadline);
/* Waits until nothing has come for `gap`, though not for endless noise. */
void trial_await_quiet(struct trial *trial, usec gap);
/* Waits for a peer that has hung up to be back. */
bool trial_send(struct trial *trial, struct span bytes);

#endif
