/* The inside of a tracker, shared by tracker.c and the track_*.c files. */
#pragma once

#include "protocol/masker.h"
#include "protocol/peer_behaviour.h"
#include "protocol/state_update.h"

/* Whether something on the link sends our own bytes back, ahead of the unit's reply. */
enum echo {
    ECHO_UNKNOWN,
    ECHO_ABSENT,
    ECHO_PRESENT,
};

/* Whether the unit ends its replies, where the model says that it may not. */
enum reply_ends {
    ENDS_UNKNOWN,
    ENDS_ABSENT,
    ENDS_PRESENT,
};

/* What is needed only while an exchange lasts. */
struct pending_exchange {
    struct frame request; /* its payload, not masked */
    size_t frame_size;
    bool is_cut; /* it lacks its terminator */
    usec deadline;
    bool is_routine;
    bool is_for_other_unit; /* so neither it nor its reply says anything of ours */
    bool switches_on;
    bool saw_echo;
    bool saw_corrupt;
    bool owes_prompt;      /* the next prompt closes a frame that was not the answer */
    bool has_open_reply;   /* the answer has come and its prompt has not, so more lines may */
    struct frame lines;    /* of a reply whose pattern has several, until all have come */
    size_t echoed_size;    /* how much of `last_request` has come back, for an unknown device */
    struct evidence heard; /* the most telling frame so far */
    /* LONG_AGO, unless a frame fitted but may have answered an earlier request. Then it is when
     * that request's reply is no longer expected. */
    usec doubt_expires_at;
};

struct tracker {
    const struct model *model;
    struct state *state;
    const struct observer *observer;
    void *context;

    struct framer framers[2]; /* by enum wire_side */
    struct masker masker;
    struct mistake_cache mistakes;
    struct exchange exchange;
    struct pending_exchange pending;
    struct unanswered unanswered;
    struct peer_behaviour peer;
    struct presumed presumed;

    const struct unit_id *unit_id; /* ours; NULL until the first request that has one */
    enum echo echo;
    struct unanswered_request echoed_write; /* the last write, if one echo alone acknowledged it */
    unsigned replies_without_echo;
    unsigned misses_in_a_row;
    usec silent_since; /* when the first of those requests went out */
    bool pads_values;
    bool has_stock_reply; /* the same unlisted text comes for the probe and for other reads */
    usec gap_starts_at;
    usec prompt_due_by;
    bool has_just_announced; /* the last frame that called for a prompt was an announcement */
    usec noise_began_at;     /* when bytes last started to arrive after a quiet gap */
    enum reply_ends reply_ends;

    usec connected_at; /* LONG_AGO on a serial line */
    uint64_t exchanges_before_connection;
    bool awaits_greeting; /* this connection may still bring one */
    bool is_greeted;      /* an earlier one did */

    struct frame last_request; /* masked, with any that were written together with it */
    struct evidence last_answer;
    struct frame unanswering_text; /* on this connection */
    usec unanswering_text_at;
    /* A retry was answered this long after the first try, which was either lost or late. Else 0. */
    usec suspected_delay;
    usec late_reply_at;      /* the latest that was late, or may have been */
    unsigned prompt_answers; /* in a row, each within the model's time-out */
};

/* `error_at` is as a record's parity_error_at. */
void track_request(struct tracker *tracker, struct span frame, size_t error_at, bool may_be_poll,
                   usec now);
void track_reply(struct tracker *tracker, struct span frame, size_t error_at, usec now);
void track_time_out(struct tracker *tracker);

bool track_is_pending(const struct tracker *tracker);
void track_end_exchange(struct tracker *tracker, enum exchange_result result, usec now);
struct unanswered_request track_current_request(const struct tracker *tracker, usec expires_at);
/* Notes that a reply to the current request may still come until `expires_at`. */
void track_leave_unanswered(struct tracker *tracker, usec expires_at);
/* Ends the pending exchange without an answer, which may still come late. */
void track_give_up(struct tracker *tracker, enum exchange_result result, usec now);
void track_set_health(struct tracker *tracker, enum health health);

/* Fills in `reply`. Returns the frame as it was decoded, which lies in `whole`: with a terminator
 * that this unit leaves out, and without an echo that was joined to it. */
struct span track_decode(struct tracker *tracker, struct span frame, struct frame *whole,
                         struct reply *reply, struct observation *seen);

/* track_lines.c */

/* Keeps a line of a reply whose pattern has several, and is true while more are due. At the last
 * one, `frame` becomes the whole reply, which lies in `joined`. */
bool track_collect_line(struct tracker *tracker, struct span *frame, struct frame *joined);
/* Whether the frame continues an answer that its prompt has not closed yet. */
bool track_is_further_line(const struct tracker *tracker, const struct observation *seen);
/* For each frame that was decoded. */
void track_follow_prompt(struct tracker *tracker, struct span frame,
                         const struct observation *seen);

/* track_evidence.c */

/* How long to wait for the reply, after what has been learnt from late ones. */
usec track_timeout(const struct tracker *tracker, const struct command *command);
/* Whether text that comes now may have been sent because the connection opened. */
bool track_may_be_greeting(const struct tracker *tracker, usec now);
void track_note_answer(struct tracker *tracker, const struct observation *seen);
/* The frame answers either the current request or its earlier try, which went out at `sent_at`. */
void track_suspect_late(struct tracker *tracker, usec sent_at, usec now);
/* The frame answers a request that went out at `sent_at` and was given up. */
void track_note_late(struct tracker *tracker, const struct command *command, usec sent_at,
                     const struct observation *seen);
/* For each frame from the unit. Keeps those that answer nothing. */
void track_note_stray(struct tracker *tracker, const struct observation *seen);
/* It came in place of a login's greeting. */
void track_note_login_text(struct tracker *tracker, struct span text, usec now);
void track_note_miss(struct tracker *tracker);
void track_note_hang_up(struct tracker *tracker, usec now);

/* Starts the observation of a frame. Its bytes are in `masked`. */
void track_begin_frame(struct tracker *tracker, struct observation *seen, enum wire_side side,
                       struct span frame, size_t error_at, struct frame *masked, usec now);
/* Adds a warning, for the caller to fill in its details. */
struct warning *track_warn(struct observation *seen, enum warning_kind kind);
void track_emit(struct tracker *tracker, struct observation *seen);
