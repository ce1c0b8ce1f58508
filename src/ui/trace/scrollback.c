#include "ui/trace/scrollback.h"

#include <stdlib.h>

enum {
    ALWAYS_KEPT = 500, /* the newest, whatever they are */
    EVICTED_AT_ONCE = 250,
    MAX_EXCHANGE = 64, /* in entries */
};

/* Frees some of the oldest entries of that priority. */
static void evict(struct scrollback *scrollback, enum entry_priority priority)
{
    size_t kept = 0;
    for (size_t i = 0; i < scrollback->count; i++) {
        struct trace_entry entry = scrollback->entries[i];
        if (entry.priority == priority && i - kept < EVICTED_AT_ONCE &&
            i + ALWAYS_KEPT < scrollback->count)
            free(entry.record);
        else
            scrollback->entries[kept++] = entry;
    }
    scrollback->count = kept;
}

/* Marks the earlier entries of the record's exchange as not routine. Returns the priority of its
 * request. */
static enum entry_priority raise_exchange(struct scrollback *scrollback,
                                          const struct record *record)
{
    enum entry_priority priority = PRIORITY_EVENT;
    for (size_t back = 1; back <= scrollback->count && back <= MAX_EXCHANGE; back++) {
        struct trace_entry *entry = &scrollback->entries[scrollback->count - back];
        if (entry->record->exchange != record->exchange)
            continue;
        entry->record->is_routine = false;
        priority = entry->priority =
            entry->priority == PRIORITY_POLL ? PRIORITY_EVENT : entry->priority;
        if (entry->record->kind == RECORD_SENT)
            break;
    }
    return priority;
}

static enum entry_priority priority_of(struct scrollback *scrollback, enum entry_kind kind,
                                       const struct record *record)
{
    if (record->is_routine)
        return PRIORITY_POLL;
    if (kind != ENTRY_RECORD || record->kind == RECORD_SENT || record->kind == RECORD_NOTE ||
        (record->kind == RECORD_NOTICE && *record->meaning))
        return PRIORITY_USER;
    return record->exchange != 0 ? raise_exchange(scrollback, record) : PRIORITY_EVENT;
}

void scrollback_add(struct scrollback *scrollback, enum entry_kind kind, struct record *record)
{
    for (enum entry_priority priority = PRIORITY_POLL; scrollback->count == SCROLLBACK_CAPACITY;
         priority++)
        evict(scrollback, priority);
    struct trace_entry entry = {scrollback->next_id++, kind, priority_of(scrollback, kind, record),
                                record};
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
