/* :save-profile, which adds the present projector to the profiles. */
#pragma once

#include "ui/shell/action.h"

/* With an empty name, it asks for one. */
bool save_profile_run(struct shell *shell, const char *name, struct error *error);
