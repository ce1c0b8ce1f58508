/* Every model of the source tree, so that a test of all models covers one that is added later. */
#pragma once

#include "model/model.h"

/* Both lists end in NULL, and are loaded once and kept until exit. */
const struct model *const *shipped_models(void);
/* Those that have commands, and the made-up one of tests/model/acme.ini. */
const struct model *const *models_with_commands(void);
size_t models_count(const struct model *const *models);
/* The word of its composite input, on which every setting works; else of its last. */
const char *video_input(const struct model *model);
/* The part of its `needs` that asks for one value of another saved setting, or NULL. */
const struct clause *needed_mode(const struct model *model, const struct control *control);
