#include "output/picture_text.h"

#include "base/text.h"

static const struct picture_reason {
    enum role role;
    const char *word;
    const char *text;
    enum role part_of; /* it goes without saying while that is on, as PJLink's blank does */
} reasons[] = {
    {ROLE_AV_MUTE, "on", "muted (AV mute)", ROLE_NONE},
    {ROLE_BLANK, "on", "blanked", ROLE_AV_MUTE},
    {ROLE_FREEZE, "on", "frozen", ROLE_NONE},
    {ROLE_SIGNAL, "absent", "no signal", ROLE_NONE},
};

bool picture_depends_on(const struct control *control)
{
    for (size_t i = 0; i < COUNT_OF(reasons); i++) {
        if (control->role == reasons[i].role)
            return control_is_readable(control);
    }
    return false;
}

/* Goes by the last known value, unless the unit has since refused to give one. */
static bool reads_as(const struct state *state, enum role role, const char *word, usec now)
{
    const struct control *control = role == ROLE_NONE ? NULL : model_role(state->model, role);
    struct values last = state_last_values(state);
    return panel_control(state, control, now).tone != TONE_ABSENT &&
           value_is(values_find(&last, control), word);
}

struct cell picture_reasons(const struct state *state, usec now)
{
    struct cell cell = {.tone = TONE_BUSY};
    struct values last = state_last_values(state);
    enum power power =
        state->model->power ? power_of(values_find(&last, state->model->power)) : POWER_ON;
    if (power != POWER_ON && power != POWER_UNKNOWN)
        return cell;
    LOCAL_BUFFER(text);
    for (const struct picture_reason *it = reasons; it < reasons + COUNT_OF(reasons); it++) {
        if (!reads_as(state, it->role, it->word, now) || reads_as(state, it->part_of, "on", now))
            continue;
        buffer_add_item(&text, ", ", it->text);
        cell.is_stale |= state_looks_stale(state, model_role(state->model, it->role), now);
    }
    text_copy(cell.text, sizeof cell.text, buffer_text(&text));
    return cell;
}
