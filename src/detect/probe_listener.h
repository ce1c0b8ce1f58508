/* Reads what a link receives as one candidate's protocol, weighs it as evidence for that candidate,
 * and confirms the candidate with further reads. Several listeners can share one link.
 *
 * protocol/ says which request a frame answers. A tracker cannot do the rest: it follows one
 * protocol, while here the probes of all candidates are under way, and any of them may be echoed
 * or draw an error. So the lines that are outstanding are counted here, whatever their protocol. */
#pragma once

#include "detect/probe_link.h"
#include "protocol/unanswered.h"

/* One read, and what came of it. */
struct confirming_read {
    const struct command *command;
    struct frame request;
    struct reply reply;
    bool is_disproof; /* the device gave the probe's answer to this other read */
};

/* What has come that points to a candidate, the weakest first. */
enum sign {
    SIGN_NONE,
    SIGN_VAGUE,   /* a damaged answer, or a word that the model lacks */
    SIGN_REFUSAL, /* in the model's own words */
    SIGN_ANSWER,
};

struct probe_listener {
    const struct model *model;
    struct confirming_read probe;
    struct probe_link *link;
    struct framer framer;
    size_t offset;             /* how much of the link's `received` it has read */
    struct unanswered probes;  /* the candidate's own */
    size_t backlog;            /* requests that its unit would see, less frames received */
    struct frame probe_answer; /* the latest; empty before the first */
    usec delay;                /* the longest that a probe may have taken */
    usec waiting_since;        /* the latest read, or a reply that was ahead of its own */
    struct frame last_reply;   /* to any read */
    struct evidence late;      /* of a read that was answered after the model's time-out */
    usec probed_at;            /* LONG_AGO before its first probe */
    enum sign sign;
    bool has_common_error; /* a sign only once the model's prompt has come too */
    bool was_checked;      /* by probe_listener_confirm() */
};

void probe_listener_init(struct probe_listener *listener, const struct candidate *candidate,
                         struct probe_link *link);
void probe_listener_end(struct probe_listener *listener);
/* `line` may be another candidate's probe. */
void probe_listener_note_sent(struct probe_listener *listener, struct span line);
/* Reads what has come, and updates `sign`. */
void probe_listener_read(struct probe_listener *listener);
/* When a frame that has no terminator yet counts as whole. */
usec probe_listener_deadline(const struct probe_listener *listener);

/* Sends the probe, and tells whether it was answered. */
bool probe_listener_ask_probe(struct probe_listener *listener);
/* Whether the unit is the candidate. Fills in `name`, `refusal` and `late` of the finding. */
bool probe_listener_confirm(struct probe_listener *listener, struct detect_finding *finding);

/* How long to wait for the answer to a read: as most units need, or patiently for a slow one. */
usec probe_listener_timeout(const struct model *model, const struct command *read, bool is_patient);
