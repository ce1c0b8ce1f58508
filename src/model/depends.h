/* Which writes rely on which: the one answer for the engine's queue, `set`, `apply` and undo. */
#pragma once

#include "model/model.h"

/* Whether `mode`, such as an image mode, has its own value of `control`. A mode is a saved
 * choice, and its values are the sliders and steps that follow it in its group. */
bool control_belongs_to_mode(const struct control *control, const struct control *mode);

/* Whether a write of `control` must stay unsent once an earlier write of `earlier` has failed,
 * since it would go to another power state, input or mode than the one that was meant.
 * False when both are the same control. */
bool write_depends_on(const struct model *model, const struct control *control,
                      const struct control *earlier);

/* Whether `control` is `written` itself, or one that its effects name. Either may be NULL. */
bool write_affects(const struct control *written, const struct control *control);

/* Whether writes of both can change the same value: "input" and the Input key, or red and green
 * where one request such as "00P+05+00+00" sets them together. */
bool writes_overlap(const struct control *a, const struct control *b);
