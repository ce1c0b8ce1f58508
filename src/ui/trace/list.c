#include "ui/trace/list.h"

#include "base/escape.h"
#include "output/trace_layout.h"
#include "ui/app.h"

enum {
    REACH = 16 /* how far apart a request and its reply are looked for */
};

size_t list_count(const struct app *app)
{
    return app->replay ? replay_count(app->replay) : app->scrollback.count;
}

const struct record *list_record(const struct app *app, size_t index)
{
    return app->replay ? replay_record(app->replay, index) : app->scrollback.entries[index].record;
}

enum entry_kind list_kind(const struct app *app, size_t index)
{
    return app->replay ? ENTRY_RECORD : app->scrollback.entries[index].kind;
}

uint64_t list_id(const struct app *app, size_t index)
{
    return app->replay ? index : app->scrollback.entries[index].id;
}

size_t list_locate(const struct app *app, uint64_t id)
{
    size_t index = app->replay ? (size_t)id : scrollback_find(&app->scrollback, id);
    if (index < list_count(app) && !list_passes(app, index))
        index = list_next(app, index, 1);
    return index < list_count(app) ? index : list_next(app, NO_ENTRY, -1);
}

/* A warning on a reply means little without the request. */
static bool leads_to_warning(const struct app *app, size_t index)
{
    const struct record *request = list_record(app, index);
    for (size_t i = index + 1;
         request->kind == RECORD_SENT && i < list_count(app) && i < index + REACH; i++) {
        const struct record *later = list_record(app, i);
        if (later->kind == RECORD_SENT)
            break;
        if (later->exchange == request->exchange && *later->warning)
            return true;
    }
    return false;
}

bool list_passes(const struct app *app, size_t index)
{
    const struct record *record = list_record(app, index);
    if (list_kind(app, index) != ENTRY_RECORD || record->kind == RECORD_NOTE)
        return true;
    if (app->trace.shows_warnings_only)
        return *record->warning || (!record->is_routine && leads_to_warning(app, index));
    return app->trace.shows_polls || !record->is_routine;
}

size_t list_next(const struct app *app, size_t index, int direction)
{
    size_t count = list_count(app);
    if (index == NO_ENTRY && direction < 0)
        index = count;
    /* One before the first is NO_ENTRY, and the other way round. */
    do
        index += (size_t)direction;
    while (index < count && !list_passes(app, index));
    return index < count ? index : NO_ENTRY;
}

static bool holds(const struct record *record, struct span term, struct buffer *text)
{
    buffer_clear(text);
    escape_bytes(text, record->bytes);
    buffer_add_byte(text, '\n');
    layout_hex(text, record->bytes, record->is_masked);
    return span_find(span_of(record->meaning), term, true) != SPAN_NOT_FOUND ||
           span_find(span_of(record->warning), term, true) != SPAN_NOT_FOUND ||
           span_find(buffer_span(text), term, true) != SPAN_NOT_FOUND;
}

size_t list_search(const struct app *app, size_t index, int direction, const char *term)
{
    struct buffer text = {0};
    size_t count = list_count(app);
    size_t found = NO_ENTRY;
    for (size_t i = 1; index < count && i <= count && found == NO_ENTRY; i++) {
        size_t at = (direction < 0 ? index + count - i : index + i) % count;
        if (list_passes(app, at) && holds(list_record(app, at), span_of(term), &text))
            found = at;
    }
    buffer_free(&text);
    return found;
}

const struct record *list_request_of(const struct app *app, size_t index)
{
    uint64_t exchange = list_record(app, index)->exchange;
    for (size_t back = 1; exchange != 0 && back <= index && back <= REACH; back++) {
        const struct record *record = list_record(app, index - back);
        if (record->kind == RECORD_SENT && record->exchange == exchange)
            return record;
    }
    return NULL;
}
