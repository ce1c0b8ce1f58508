/* Traffic on a line, made from a fuzzer's input. */
#pragma once

#include "engine/rig.h"

/* A rig that checks each record and each result. */
struct rig *traffic_rig(const struct model *model, enum power start, bool is_read_only);
/* A read or a write of `control`, with a value that it takes. False when it has no such request. */
bool traffic_order(struct order *order, struct span *input, const struct control *control,
                   bool is_write);
