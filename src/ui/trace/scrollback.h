/* What the trace can scroll back to. Its size is bounded: routine polls go first, then what else
 * the user did not cause, and what the user did last. Start with {0}. */
#ifndef UI_TRACE_SCROLLBACK_H
#define UI_TRACE_SCROLLBACK_H

#include "protocol/record.h"

enum entry_kind {
    ENTRY_RECORD,
    /* These are a line of text, in the record's meaning. */
    ENTRY_COMMAND,
    ENTRY_OUTPUT,
    ENTRY_COMPLAINT,
};

enum worth {
    WORTH_ROUTINE,
    WORTH_NEWS,
    WORTH_USERS,
};

struct entry {
    uint64_t id; /* grows with each */
    enum entry_kind kind;
    enum worth worth;
    struct record *record;
};

enum {
    SCROLLBACK_CAPACITY = 6000
};

struct scrollback {
    struct entry entries[SCROLLBACK_CAPACITY];
    size_t count;
    uint64_t next_id;
};

/* Takes over a record from record_copy(). One that is not routine ends that for its exchange. */
void scrollback_add(struct scrollback *scrollback, enum entry_kind kind, struct record *record);
/* Where the first entry stands whose id is at least `id`; `count` when there is none. */
size_t scrollback_find(const struct scrollback *scrollback, uint64_t id);
void scrollback_clear(struct scrollback *scrollback);

#endif
