/* Frames that tell their own length, and may have a checksum. All that is known of finding them in
 * a stream with junk and damage is here. */
#pragma once

#include "frame/framing.h"

/* `layouts` has one for each side, by enum wire_side, and is borrowed. */
struct framing binary_framing(const struct frame_layout *layouts);
