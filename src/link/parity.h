/* Keeps track of which received bytes had a parity error. */
#ifndef LINK_PARITY_H
#define LINK_PARITY_H

#include "base/buffer.h"
#include "link/events.h"

/* With PARMRK a terminal gives FF 00 X for a byte X that had an error, and FF FF for a good FF.
 * A read may end inside either. Start with {0}. */
struct parity_reader {
    enum {
        PARITY_OUTSIDE_MARK,
        PARITY_AFTER_FF,
        PARITY_AFTER_FF_00,
    } place;
};

/* Queues `bytes` as LINK_DATA without the marks. Each byte with an error starts a new event. */
void parity_read(struct parity_reader *reader, struct span bytes, struct events *events);

/* For those who collect LINK_DATA in a buffer: `errors` goes with that buffer, and has a byte that
 * is not 0 at the offset of each error. Note them in order. */
void parity_note_error(struct buffer *errors, size_t offset);
bool parity_has_error(const struct buffer *errors, size_t offset);
/* The part of `bytes` from `offset` up to the next error after that. */
struct span parity_run(const struct buffer *errors, struct span bytes, size_t offset);

#endif
