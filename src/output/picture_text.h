/* Why a projector that is on shows a black or a still picture. */
#pragma once

#include "output/status_text.h"

/* Whether the control's value can be such a reason. */
bool picture_depends_on(const struct control *control);
/* Such as "frozen, no signal". The text is empty if no reason is known. */
struct cell picture_reasons(const struct state *state, usec now);
