#include "output/mistake_cache.h"

#include "base/text.h"
#include "output/request_mistakes.h"

void mistake_cache_describe(struct mistake_cache *memo, struct buffer *out,
                            const struct model *model, struct span frame,
                            const struct command *command)
{
    for (size_t i = 0; !command && i < MEMO_COUNT; i++) {
        if (span_equal(frame_span(&memo->items[i].frame), frame)) {
            buffer_add_text(out, memo->items[i].text);
            return;
        }
    }
    size_t start = out->size;
    mistake_describe(out, model, frame, command);
    if (command || out->size - start >= MEMO_TEXT_MAX)
        return;
    frame_set(&memo->items[memo->next].frame, frame);
    text_copy(memo->items[memo->next].text, MEMO_TEXT_MAX, buffer_text(out) + start);
    memo->next = (memo->next + 1) % MEMO_COUNT;
}
