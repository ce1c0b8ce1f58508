/* Questions about a control whose answers decide how the screen offers it. */
#ifndef UI_PROJECTOR_CONTROL_TRAITS_H
#define UI_PROJECTOR_CONTROL_TRAITS_H

#include "model/model.h"

/* Whether writing `written` sets `control`, directly or as an effect. Either may be NULL. */
bool write_changes(const struct control *written, const struct control *control);
/* It is set to on or off, though it may also read as something in between. */
bool control_is_switch(const struct control *control);

#endif
