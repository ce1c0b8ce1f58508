#include "ui/projector/control_traits.h"

bool write_changes(const struct control *written, const struct control *control)
{
    for (size_t i = 0; written && control && i < written->effect_count; i++) {
        if (written->effects[i].control == control)
            return true;
    }
    return written && written == control;
}

bool control_is_switch(const struct control *control)
{
    size_t settable = 0;
    for (size_t i = 0; i < control->choice_count; i++)
        settable += control->choices[i].is_settable;
    const struct choice *off = control_choice(control, "off");
    /* This leaves out the power, which is set to "off" but then reads as "standby". */
    return control->kind == KIND_CHOICE && settable <= 2 && control_choice(control, "on") && off &&
           (off->reads.count > 0 || control->choice_count == 2);
}
