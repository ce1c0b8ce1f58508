#include "ui/trace/list.h"

#include "base/escape.h"
#include "output/trace_layout.h"

enum {
    MAX_REPLY_DISTANCE = 16 /* how far apart a request and its reply are looked for */
};

size_t trace_list_count(const struct trace_list *list)
{
    return list->replay ? replay_count(list->replay) : list->scrollback.count;
}

const struct record *trace_list_record(const struct trace_list *list, size_t index)
{
    return list->replay ? replay_record(list->replay, index)
                        : list->scrollback.entries[index].record;
}

enum entry_kind trace_list_kind(const struct trace_list *list, size_t index)
{
    return list->replay ? ENTRY_RECORD : list->scrollback.entries[index].kind;
}

uint64_t trace_list_id(const struct trace_list *list, size_t index)
{
    return list->replay ? index : list->scrollback.entries[index].id;
}

size_t trace_list_locate(const struct trace_list *list, uint64_t id)
{
    size_t index = list->replay ? (size_t)id : scrollback_find(&list->scrollback, id);
    if (index < trace_list_count(list) && !trace_list_passes(list, index))
        index = trace_list_next(list, index, 1);
    return index < trace_list_count(list) ? index : trace_list_next(list, NO_ENTRY, -1);
}

/* Whether it is a request whose reply has a warning. "Warnings only" shows both. */
static bool leads_to_warning(const struct trace_list *list, size_t index)
{
    const struct record *request = trace_list_record(list, index);
    for (size_t i = index + 1; request->kind == RECORD_SENT && i < trace_list_count(list) &&
                               i < index + MAX_REPLY_DISTANCE;
         i++) {
        const struct record *later = trace_list_record(list, i);
        if (later->kind == RECORD_SENT)
            break;
        if (later->exchange == request->exchange && *later->warning)
            return true;
    }
    return false;
}

bool trace_list_passes(const struct trace_list *list, size_t index)
{
    const struct record *record = trace_list_record(list, index);
    if (trace_list_kind(list, index) != ENTRY_RECORD || record->kind == RECORD_NOTE)
        return true;
    if (list->shows_warnings_only)
        return *record->warning || (!record->is_routine && leads_to_warning(list, index));
    return list->shows_polls || !record->is_routine;
}

size_t trace_list_next(const struct trace_list *list, size_t index, int direction)
{
    size_t count = trace_list_count(list);
    if (index == NO_ENTRY && direction < 0)
        index = count;
    /* NO_ENTRY is SIZE_MAX, so the index wraps between it and 0. */
    do
        index += (size_t)direction;
    while (index < count && !trace_list_passes(list, index));
    return index < count ? index : NO_ENTRY;
}

static bool contains(const struct record *record, struct span term, struct buffer *text)
{
    buffer_clear(text);
    escape_bytes(text, record->bytes);
    buffer_add_byte(text, '\n');
    layout_hex(text, record->bytes, record->is_masked);
    return span_find(span_of(record->meaning), term, true) != SPAN_NOT_FOUND ||
           span_find(span_of(record->warning), term, true) != SPAN_NOT_FOUND ||
           span_find(buffer_span(text), term, true) != SPAN_NOT_FOUND;
}

size_t trace_list_search(const struct trace_list *list, size_t index, int direction,
                         const char *term)
{
    LOCAL_BUFFER(text);
    size_t count = trace_list_count(list);
    for (size_t i = 1; index < count && i <= count; i++) {
        size_t at = (direction < 0 ? index + count - i : index + i) % count;
        if (trace_list_passes(list, at) &&
            contains(trace_list_record(list, at), span_of(term), &text))
            return at;
    }
    return NO_ENTRY;
}

const struct record *trace_list_request_of(const struct trace_list *list, size_t index)
{
    uint64_t exchange = trace_list_record(list, index)->exchange;
    for (size_t back = 1; exchange != 0 && back <= index && back <= MAX_REPLY_DISTANCE; back++) {
        const struct record *record = trace_list_record(list, index - back);
        if (record->kind == RECORD_SENT && record->exchange == exchange)
            return record;
    }
    return NULL;
}
