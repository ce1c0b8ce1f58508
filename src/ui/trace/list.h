/* The trace as one list, whether it is the scroll-back or a capture, and its filters. */
#pragma once

#include "capture/replay.h"
#include "ui/trace/scrollback.h"

#define NO_ENTRY SIZE_MAX

struct trace_list {
    struct replay *replay; /* NULL for the scroll-back */
    struct scrollback scrollback;
    bool shows_polls;
    bool shows_warnings_only;
};

size_t trace_list_count(const struct trace_list *list);
const struct record *trace_list_record(const struct trace_list *list, size_t index);
enum entry_kind trace_list_kind(const struct trace_list *list, size_t index);
/* Indexes shift when old entries go. Ids stay. */
uint64_t trace_list_id(const struct trace_list *list, size_t index);
/* The entry that passes the filters and is nearest to that id, or NO_ENTRY. */
size_t trace_list_locate(const struct trace_list *list, uint64_t id);

bool trace_list_passes(const struct trace_list *list, size_t index);
/* The next entry that passes, in direction 1 or -1, or NO_ENTRY. From NO_ENTRY, the first or the
 * last. */
size_t trace_list_next(const struct trace_list *list, size_t index, int direction);
/* The same, for one that has `term` in any of its columns. The search wraps around. */
size_t trace_list_search(const struct trace_list *list, size_t index, int direction,
                         const char *term);
/* The request that this entry answers, or NULL. */
const struct record *trace_list_request_of(const struct trace_list *list, size_t index);
