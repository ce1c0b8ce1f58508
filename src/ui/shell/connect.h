/* From whatever the user gave to an open link: the lists of ports and of models, and detection. */
#pragma once

#include "ui/shell/action.h"

/* Takes the next step: asks for a port, detects the model, or opens the connection. */
void connect_continue(struct shell *shell);
bool connect_require_link(const struct shell *shell, struct error *error);
bool connect_use_model(struct shell *shell, const char *name, struct error *error);

/* Leaves the present projector for this port or profile. With no text, it offers the list. A
 * mistake in the text costs nothing: the present projector stays. */
bool connect_to(struct shell *shell, const char *text, struct error *error);
void connect_detect(struct shell *shell);
/* `problem` is shown above the list, and may be empty. */
void connect_offer_models(struct shell *shell, const char *problem);
/* Goes on with the same projector, through the adapter that the view offers. */
void connect_use_offered_adapter(struct shell *shell);
