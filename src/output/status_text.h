/* The known state in words, as the status panel and the `status` command both give it. */
#pragma once

#include "model/unit_errors.h"
#include "output/reason_text.h"

enum tone {
    TONE_PLAIN,
    TONE_GOOD,
    TONE_BUSY, /* a change is under way, or the user should look */
    TONE_BAD,
    TONE_ABSENT, /* the text says why there is no value */
};

struct cell {
    char text[VALUE_TEXT_MAX];
    enum tone tone;
    bool is_stale;  /* must not look current */
    bool has_clock; /* the text changes every second */
    /* For a narrow place: "in standby" for "the projector is in standby". Else NULL. */
    const char *brief;
};

/* Any control: its value, or why there is none. With NULL, "not reported". */
struct cell panel_control(const struct state *state, const struct control *control, usec now);
/* With the clock of a warm-up, of cooling or of a lock-out. */
/* "Power: the projector is working on it, 0:35 of at most 2:10". Empty unless a slow write has been
 * out for a while. */
struct cell panel_slow_write(const struct state *state, usec now);
struct cell panel_power(const struct state *state, usec now);
struct cell panel_row(const struct state *state, const struct panel_row *row, usec now);
/* False for a row whose controls this unit lacks. */
bool panel_has_row(const struct state *state, const struct panel_row *row);
/* The errors to show, also those that the model lacks. While `errors` is stale, the last known.
 * None here does not mean that there are none: panel_control() of `errors` tells that. */
void panel_errors(struct unit_errors *errors, const struct state *state);
/* A bit that was set stays so while `errors` is stale; one that was clear is then unknown. */
enum truth panel_error_bit(const struct state *state, const struct error_bit *bit);

/* "link ok, 19 ms", "no answer". */
struct cell panel_health(const struct state *state);
struct cell panel_health_of(const struct state *state, usec round_trip);
