/* Takes choices off the front of a fuzzer's input. An empty input gives zeros. */
#pragma once

#include "base/arena.h"
#include "base/clock.h"
#include "model/model.h"

/* Below `limit`, which is 1 to 65536. */
size_t draw_number(struct span *input, size_t limit);
bool draw_bool(struct span *input);
/* Up to 255 of them. */
struct span draw_bytes(struct span *input);
/* From nothing to a minute, most of them short. */
usec draw_delay(struct span *input);
/* One of the shipped models, or a made-up one. */
const struct model *draw_model(struct span *input);
/* NULL for a model with none. */
const struct control *draw_control(struct span *input, const struct model *model);
/* All that is left, up to its first NUL, in a block of just that size. The caller frees it. */
char *draw_text(struct span input);
