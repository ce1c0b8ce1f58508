#include "ui/console/hold_back.h"

#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "model/request.h"
#include "model/suggest.h"
#include "ui/console/commands.h"
#include "ui/console/console.h"
#include "ui/console/favourites_pane.h"
#include "ui/console/mask_input.h"
#include "ui/panes/buttons.h"
#include "ui/shell/bindings.h"
#include "ui/shell/shell.h"

static bool is_frame(const struct shell *shell, const char *line)
{
    const struct model *model = shell->projector->state->model;
    struct frame frame = {0};
    bool is_known = console_frame_of(&frame, shell, line, &(struct error){0}) &&
                    (request_decode(model, frame_span(&frame), NULL) ||
                     request_with_bad_value(model, request_payload(model, frame_span(&frame))));
    memory_wipe(&frame, sizeof frame);
    return is_known;
}

static bool advise_on_command(struct buffer *out, const struct model *model, const char *words)
{
    const char *after_program = text_after_word(words, PACKAGE_NAME);
    LOCAL_BUFFER(command);
    buffer_printf(&command, ":%s",
                  strcmp(words, "?") == 0 ? "help"
                  : after_program         ? after_program
                                          : words);
    if (!commands_knows(buffer_text(&command)))
        return false;
    LOCAL_TEXT(shown) = mask_input(model, buffer_text(&command));
    buffer_printf(out, "; did you mean '%s'?", shown);
    return true;
}

static bool advise_on_button(struct buffer *out, const struct shell *shell, const char *words)
{
    struct button_list buttons;
    buttons_make(&buttons, shell->projector->state);
    for (size_t i = 0; strlen(words) == 1 && i < buttons.count; i++) {
        if (buttons.items[i].key != *words)
            continue;
        int key = bindings_key_for(shell, (struct action)ON_SHELL_WITH(screen_focus, PANE_KEYPAD));
        buffer_printf(out, "; for %s, press %s (the keypad) and then %s.", buttons.items[i].label,
                      KEY_LABEL(key), words);
        return true;
    }
    return false;
}

static bool advise_on_favourite(struct buffer *out, struct shell *shell, const char *words)
{
    const struct favourite *found =
        favourites_find(console_favourites(shell), words, &(struct error){0});
    if (found)
        buffer_printf(out, "; did you mean ':run %s'?", found->name);
    return found != NULL;
}

bool hold_back_advice(struct buffer *out, struct shell *shell, const char *line)
{
    const struct state *state = shell->projector->state;
    if (*line == ':' || !state || state->model->control_count == 0 || is_frame(shell, line))
        return false;
    LOCAL_BUFFER(copy);
    buffer_add_text(&copy, line);
    const char *words = text_trim((char *)copy.data);
    return advise_on_command(out, state->model, words) || advise_on_button(out, shell, words) ||
           advise_on_favourite(out, shell, words) ||
           suggest_commands(out, state->model, words, ":");
}

bool hold_back_checksum(struct buffer *out, struct buffer *offer, const struct shell *shell,
                        const char *line)
{
    const struct state *state = shell->projector->state;
    struct frame frame;
    if (*line == ':' || !state || !state->model->framing.is_binary)
        return false;
    if (request_with_checksum(&frame, state->model, line)) {
        escape_hex(offer, frame_span(&frame));
        buffer_add_text(out, "it lacks its checksum. Enter sends the whole frame, as shown below.");
        return true;
    }
    if (!console_frame_of(&frame, shell, line, &(struct error){0}))
        return false;
    struct unwrapped typed =
        framing_unwrap(&state->model->framing, WIRE_REQUEST, frame_span(&frame));
    if (typed.state != FRAME_BAD_CHECKSUM)
        return false;
    buffer_add_text(offer, line);
    framing_add_checksum_fault(out, &typed);
    buffer_add_text(out, ". Tab corrects it; Enter again sends it as it is.");
    return true;
}

bool hold_back_raw_advice(struct buffer *out, const struct shell *shell, const char *line)
{
    const struct state *state = shell->projector->state;
    return state && state->model->control_count == 0 && !strchr(line, ' ') &&
           advise_on_command(out, state->model, line);
}
