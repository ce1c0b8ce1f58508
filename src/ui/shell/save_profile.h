/* :save-profile, which adds the present projector to the profiles. */
#pragma once

#include "ui/shell/action.h"

/* `text` is the name. Where it is empty, a form asks for one. */
bool save_profile_run(struct shell *shell, const char *text, struct error *error);
