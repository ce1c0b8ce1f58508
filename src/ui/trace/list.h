/* The trace as one list, whether it is the scroll-back or a capture, and its filters. */
#ifndef UI_TRACE_LIST_H
#define UI_TRACE_LIST_H

#include "ui/screen.h"
#include "ui/trace/scrollback.h"

#define NO_ENTRY SIZE_MAX

size_t list_count(const struct app *app);
const struct record *list_record(const struct app *app, size_t index);
enum entry_kind list_kind(const struct app *app, size_t index);
/* Indexes shift when old entries go. Ids stay. */
uint64_t list_id(const struct app *app, size_t index);
/* The entry that passes the filters and is nearest to that id, or NO_ENTRY. */
size_t list_locate(const struct app *app, uint64_t id);

bool list_passes(const struct app *app, size_t index);
/* The next entry that passes, in direction 1 or -1, or NO_ENTRY. From NO_ENTRY, the first or the
 * last. */
size_t list_next(const struct app *app, size_t index, int direction);
/* The same, for one that holds `term` in any of its columns. It goes round the end. */
size_t list_search(const struct app *app, size_t index, int direction, const char *term);
/* The request that this entry answers, or NULL. */
const struct record *list_request_of(const struct app *app, size_t index);

#endif
