/* Remembers what was wrong with the latest bad requests. Working that out is slow, and a faulty
 * control system sends the same few again and again. */
#ifndef OUTPUT_MISTAKE_CACHE_H
#define OUTPUT_MISTAKE_CACHE_H

#include "model/model.h"

enum {
    MEMO_COUNT = 16,
    MEMO_TEXT_MAX = 256,
};

/* Start with {0}. It serves one model. */
struct mistake_cache {
    struct {
        struct frame frame;
        char text[MEMO_TEXT_MAX];
    } items[MEMO_COUNT];
    size_t next;
};

/* Does what mistake_describe() does. */
void mistake_cache_describe(struct mistake_cache *memo, struct buffer *out,
                            const struct model *model, struct span frame,
                            const struct command *command);

#endif
