/* Starting and stopping a capture from the screen. */
#pragma once

#include "base/arena.h"
#include "base/clock.h"

struct view;

struct recording {
    char *path;               /* of the running capture, else NULL */
    bool has_followed_option; /* --capture applies once; then the user starts and stops captures */
    usec chosen_at;           /* wall time; the scroll-back before it is of another projector */
    /* The model and the line settings that the scroll-back was made with, the oldest first. */
    struct recorded_part {
        uint64_t first_id;
        const char *header;
    } * parts;
    size_t part_count;
    struct arena arena;
};

/* Stops it, or asks for a file. */
void recording_toggle(struct view *view);
void recording_ask_note(struct view *view);
/* Asks whether to include the scroll-back, and then starts. */
void recording_start(struct view *view, const char *path);
void recording_stop(struct view *view);
/* The records from now on have another model or other line settings. */
void recording_start_part(struct view *view);
/* Carries a capture over to a connection that has just been opened. */
void recording_resume(struct view *view);
/* Ends a capture that a profile asked for. Call it before the connection gets another port. */
void recording_leave_profile(struct view *view);
/* Tells the user if the capture has failed. */
void recording_check(struct view *view);
