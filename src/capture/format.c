#include "capture/format.h"

#include "base/alloc.h"

static const struct capture_mark marks[] = {
    {">", RECORD_SENT, true, false},
    {"<", RECORD_RECEIVED, true, false},
    {"timeout", RECORD_TIMEOUT, false, false},
    {"setup>", RECORD_SETUP_SENT, true, false},
    {"setup<", RECORD_SETUP_RECEIVED, true, false},
    {"link-up", RECORD_LINK_UP, false, false},
    {"link-closed", RECORD_LINK_CLOSED, false, false},
    {"link-down", RECORD_LINK_DOWN, false, true},
    {"note", RECORD_NOTE, false, false},
    {"notice", RECORD_NOTICE, false, false},
    {"warning", RECORD_NOTICE, false, true},
};

const struct capture_mark *capture_mark_named(struct span word)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (span_same(word, span_of(marks[i].word), true))
            return &marks[i];
    }
    return NULL;
}

const struct capture_mark *capture_mark_of(const struct record *record)
{
    const struct capture_mark *mark = marks;
    while (mark->kind != record->kind)
        mark++;
    return record->kind == RECORD_NOTICE && *record->warning ? mark + 1 : mark;
}
