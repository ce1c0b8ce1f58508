/* Reads the marks that a terminal puts on bytes with a parity error. */
#pragma once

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
