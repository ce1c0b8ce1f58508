#include "ui/trace/scrollback.h"

#include <stdlib.h>

enum {
    SPARED = 500, /* the newest, whatever they are */
    EVICTED_AT_ONCE = 250,
    MAX_EXCHANGE = 64, /* in entries */
};

/* Frees up to `wanted` of the oldest entries of that worth, and returns how many. */
static size_t evict(struct scrollback *scrollback, enum worth worth, size_t wanted)
{
    size_t kept = 0;
    for (size_t i = 0; i < scrollback->count; i++) {
        struct entry entry = scrollback->entries[i];
        if (entry.worth == worth && i - kept < wanted && i + SPARED < scrollback->count)
            free(entry.record);
        else
            scrollback->entries[kept++] = entry;
    }
    size_t evicted = scrollback->count - kept;
    scrollback->count = kept;
    return evicted;
}

static void make_room(struct scrollback *scrollback)
{
    for (enum worth worth = WORTH_ROUTINE; scrollback->count == SCROLLBACK_CAPACITY; worth++)
        evict(scrollback, worth, EVICTED_AT_ONCE);
}

/* Returns the worth of the request that `record` belongs to, which it may have raised. */
static enum worth join_exchange(struct scrollback *scrollback, const struct record *record)
{
    enum worth worth = WORTH_NEWS;
    for (size_t back = 1; back <= scrollback->count && back <= MAX_EXCHANGE; back++) {
        struct entry *entry = &scrollback->entries[scrollback->count - back];
        if (entry->record->exchange != record->exchange)
            continue;
        entry->record->is_routine = false;
        worth = entry->worth = entry->worth == WORTH_ROUTINE ? WORTH_NEWS : entry->worth;
        if (entry->record->kind == RECORD_SENT)
            break;
    }
    return worth;
}

static enum worth worth_of(struct scrollback *scrollback, enum entry_kind kind,
                           const struct record *record)
{
    if (record->is_routine)
        return WORTH_ROUTINE;
    if (kind != ENTRY_RECORD || record->kind == RECORD_SENT || record->kind == RECORD_NOTE ||
        (record->kind == RECORD_NOTICE && *record->meaning))
        return WORTH_USERS;
    return record->exchange != 0 ? join_exchange(scrollback, record) : WORTH_NEWS;
}

void scrollback_add(struct scrollback *scrollback, enum entry_kind kind, struct record *record)
{
    make_room(scrollback);
    struct entry entry = {scrollback->next_id++, kind, worth_of(scrollback, kind, record), record};
    scrollback->entries[scrollback->count++] = entry;
}

size_t scrollback_find(const struct scrollback *scrollback, uint64_t id)
{
    size_t low = 0;
    for (size_t high = scrollback->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (scrollback->entries[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void scrollback_clear(struct scrollback *scrollback)
{
    while (scrollback->count > 0)
        free(scrollback->entries[--scrollback->count].record);
}
