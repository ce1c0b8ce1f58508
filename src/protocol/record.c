#include "protocol/record.h"

#include <string.h>

#include "base/alloc.h"

struct record record_event(enum record_kind kind, usec time, const char *meaning,
                           const char *warning)
{
    return (struct record){.kind = kind,
                           .time = time,
                           .bytes = span_of(""),
                           .meaning = meaning,
                           .warning = warning,
                           .round_trip = NO_ROUND_TRIP};
}

struct record *record_copy(const struct record *record)
{
    size_t meaning_size = strlen(record->meaning) + 1;
    size_t warning_size = strlen(record->warning) + 1;
    struct record *copy =
        xcalloc(1, sizeof *copy + meaning_size + warning_size + record->bytes.size);
    char *tail = (char *)(copy + 1);
    *copy = *record;
    copy->meaning = memcpy(tail, record->meaning, meaning_size);
    copy->warning = memcpy(tail + meaning_size, record->warning, warning_size);
    copy->bytes.data =
        memcpy(tail + meaning_size + warning_size, record->bytes.data, record->bytes.size);
    return copy;
}

bool record_is_sent(const struct record *record)
{
    return record->kind == RECORD_SENT || record->kind == RECORD_SETUP_SENT;
}
