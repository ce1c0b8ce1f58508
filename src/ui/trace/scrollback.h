/* What the trace can scroll back to. Its size is bounded. Start with {0}. */
#pragma once

#include "protocol/record.h"

enum entry_kind {
    ENTRY_RECORD,
    /* These are a line of text, in the record's meaning. */
    ENTRY_COMMAND,
    ENTRY_OUTPUT,
    ENTRY_COMPLAINT,
};

/* When the scroll-back is full, the lowest goes first. */
enum entry_priority {
    PRIORITY_POLL,
    PRIORITY_EVENT, /* not routine, and not caused by the user */
    PRIORITY_USER,
};

struct trace_entry {
    uint64_t id; /* grows with each */
    enum entry_kind kind;
    enum entry_priority priority;
    struct record *record;
};

enum {
    SCROLLBACK_CAPACITY = 6000
};

struct scrollback {
    struct trace_entry entries[SCROLLBACK_CAPACITY];
    size_t count;
    uint64_t next_id;
};

/* Takes over a record from record_copy(). If it is not routine, then neither is the rest of its
 * exchange any more: a poll is shown when its reply is. */
void scrollback_add(struct scrollback *scrollback, enum entry_kind kind, struct record *record);
/* Where the first entry stands whose id is at least `id`; `count` when there is none. */
size_t scrollback_find(const struct scrollback *scrollback, uint64_t id);
void scrollback_clear(struct scrollback *scrollback);
