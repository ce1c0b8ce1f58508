/* One link under test, as blocking calls that the user can cancel. It keeps what crossed it. */
#pragma once

#include "detect/detector.h"
#include "link/received.h"

struct probe_link {
    struct detector *detector;
    struct link_config config; /* without the password */
    struct link *link;
    struct tracker *tracker; /* makes the capture's records; NULL without a capture */
    bool is_up;
    usec first_up_at; /* NEVER until then */
    unsigned hang_ups;
    enum link_problem problem; /* the link is down, and is not tried again */
    bool speaks_telnet;
    bool has_login_reply; /* the peer has said something that the link's login knows */
    struct error cause;   /* explains `problem` or `speaks_telnet` */
    struct buffer sent;
    struct received received;
    usec received_at;
    struct frame last_sent;
    usec sent_at;
    struct line_settings last_line; /* at which that was sent */
    struct evidence evidence;       /* of the first `weighed_size` bytes received */
    size_t weighed_size;
};

/* Takes the password from the detector. */
void probe_link_open(struct probe_link *link, struct detector *detector,
                     const struct link_config *config);
void probe_link_close(struct probe_link *link);
/* Forgets what was sent and received. */
void probe_link_clear(struct probe_link *link);

/* The link has failed, or the user has cancelled. */
bool probe_link_is_over(const struct probe_link *link);
/* Whether the model's own `greeting` has been received. */
bool probe_link_has_greeting(const struct probe_link *link, const struct model *model);
/* The candidate whose greeting has been received, or the challenge of its login. Else NULL. */
const struct candidate *probe_link_greeter(const struct probe_link *link);
/* Whether a reply, unwrapped in any protocol, is only some of what was sent. */
bool probe_link_is_echo(const struct probe_link *link, struct span frame, struct span payload);
/* Whether what was sent last is an unfinished request to a unit of that model, at the line's
 * present settings. No byte is a terminator at every rate. */
bool probe_link_leaves_half_line(const struct probe_link *link, const struct model *model);
/* Why nothing was found on it, if all that has come answers nothing. */
struct detect_failure probe_link_failure(const struct probe_link *link);
/* Stores this link's failure in the detector, unless the stored one ranks at least as high. */
void probe_link_note_failure(const struct probe_link *link);

/* Sleeps until one of them may have news. False once `deadline` has passed, or on a cancel. */
bool probe_link_wait_any(struct probe_link *links, size_t count, usec deadline);
/* The same for one, and false too once it has failed. */
bool probe_link_wait(struct probe_link *link, usec deadline);
bool probe_link_await_up(struct probe_link *link, usec deadline);
/* Waits until nothing has come for `gap`, but gives up on endless noise. */
void probe_link_await_quiet(struct probe_link *link, usec gap);
/* If the peer has hung up, waits for the next connection. */
bool probe_link_send(struct probe_link *link, struct span bytes);
