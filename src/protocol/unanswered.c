#include "protocol/unanswered.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/reply_fit.h"

/* A request may hold a secret. */
static void keep_first(struct unanswered *list, size_t count)
{
    while (list->count > count)
        memory_wipe(&list->requests[--list->count], sizeof *list->requests);
    if (count == 0) {
        free(list->requests);
        list->requests = NULL;
    }
}

void unanswered_clear(struct unanswered *list)
{
    keep_first(list, 0);
    list->unknown_reply_until = list->tail_until = LONG_AGO;
}

void unanswered_drop_through(struct unanswered *list, size_t index)
{
    size_t left = list->count - (index + 1);
    memmove(list->requests, list->requests + index + 1, left * sizeof *list->requests);
    keep_first(list, left);
}

void unanswered_add(struct unanswered *list, const struct unanswered_request *item)
{
    if (!item->command) {
        list->unknown_reply_until = usec_max(list->unknown_reply_until, item->expires_at);
        return;
    }
    if (list->count == MAX_UNANSWERED) {
        list->unknown_reply_until =
            usec_max(list->unknown_reply_until, list->requests[0].expires_at);
        unanswered_drop_through(list, 0);
    }
    if (!list->requests)
        list->requests = xalloc_unset(MAX_UNANSWERED * sizeof *item);
    list->requests[list->count++] = *item;
}

struct unanswered unanswered_copy(const struct unanswered *list)
{
    struct unanswered copy = {.unknown_reply_until = list->unknown_reply_until,
                              .tail_until = list->tail_until};
    for (size_t i = 0; i < list->count; i++)
        unanswered_add(&copy, &list->requests[i]);
    return copy;
}

void unanswered_extend(struct unanswered *list)
{
    for (size_t i = 0; i < list->count; i++) {
        struct unanswered_request *item = &list->requests[i];
        item->expires_at = usec_max(item->expires_at, item->sent_at + LATE_REPLY_TIMEOUT);
    }
}

void unanswered_expire(struct unanswered *list, usec now)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (list->requests[i].expires_at > now && kept++ != i)
            list->requests[kept - 1] = list->requests[i];
    }
    keep_first(list, kept);
    if (list->tail_until <= now)
        list->tail_until = LONG_AGO;
    if (list->unknown_reply_until <= now)
        list->unknown_reply_until = LONG_AGO;
}

struct match unanswered_match(const struct unanswered *list, const struct model *model,
                              struct span frame, struct span current_request, bool counts_free_text)
{
    struct match match = {.is_same_request = true};
    for (size_t i = 0; i < list->count; i++) {
        const struct unanswered_request *item = &list->requests[i];
        LOCAL_LARGE(struct reply, reply);
        enum reply_fit fit =
            reply_fit_decode(reply, model, item->command, frame_span(&item->request), frame);
        bool is_weak = fit == REPLY_FIT_ANY_TEXT;
        if (fit <= REPLY_FIT_DAMAGED || (is_weak && !counts_free_text))
            continue;
        match.is_same_request &= span_equal(frame_span(&item->request), current_request);
        if (!match.is_found) {
            match.is_found = true;
            match.is_weak = is_weak;
            match.is_echo = reply->is_echo;
            match.index = i;
        }
    }
    return match;
}

bool unanswered_is_clear(const struct unanswered *list)
{
    return list->count == 0 && list->unknown_reply_until == LONG_AGO &&
           list->tail_until == LONG_AGO;
}

size_t unanswered_position(const struct unanswered *list, const struct command *command)
{
    size_t i = 0;
    while (i < list->count && list->requests[i].command != command)
        i++;
    return i;
}
