/* Hears a line as one candidate would, and makes sure that what sounds like it is it. */
#ifndef DETECT_CONFIRM_H
#define DETECT_CONFIRM_H

#include "detect/search.h"
#include "frame/framer.h"

struct ear {
    const struct candidate *candidate;
    struct trial *trial;
    struct framer framer;
    size_t offset;       /* into what the trial has heard */
    size_t lines_owed;   /* sent, of any protocol, and not answered */
    size_t probes_owed;  /* those of them that were its own probe */
    struct frame answer; /* the latest to its probe; empty before the first */
    bool is_ruled_out;
};

void ear_init(struct ear *ear, const struct candidate *candidate, struct trial *trial);
void ear_note_sent(struct ear *ear, struct span line);
/* Takes in what has come. True if some of it sounds like the candidate. */
bool ear_suspects(struct ear *ear);
/* When a frame that has no end yet counts as whole. */
usec ear_deadline(const struct ear *ear);

/* Sends the probe, and tells whether it was answered. */
bool proof_ask_probe(struct ear *ear);
/* Asks until there is no doubt. `name` gets what the unit calls itself, if it says. */
bool proof_obtain(struct ear *ear, char name[VALUE_TEXT_MAX]);

/* How long to listen for the answer to a read. */
usec proof_patience(const struct model *model, const struct command *read);

#endif
