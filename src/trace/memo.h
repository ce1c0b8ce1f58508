/* Remembers what was wrong with the latest bad requests. Working that out is slow, and a faulty
 * control system sends the same few again and again. */
#ifndef TRACE_MEMO_H
#define TRACE_MEMO_H

#include "model/model.h"

enum {
    MEMO_COUNT = 16,
    MEMO_TEXT_MAX = 256,
};

/* Start with {0}. It serves one model. */
struct memo {
    struct {
        struct frame frame;
        char text[MEMO_TEXT_MAX];
    } items[MEMO_COUNT];
    size_t next;
};

/* Does what mistake_describe() does. */
void memo_describe_mistake(struct memo *memo, struct buffer *out, const struct model *model,
                           struct span frame, const struct command *command);

#endif
