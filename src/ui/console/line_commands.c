#include "ui/console/line_commands.h"

#include <string.h>

#include "base/text.h"
#include "model/request.h"
#include "ui/console/console.h"
#include "ui/console/favourites_pane.h"
#include "ui/console/hold_back.h"
#include "ui/shell/connect.h"
#include "ui/shell/shell.h"

enum {
    MAX_INTERVAL_MS = 24 * 3600 * 1000
};

static bool change(struct shell *shell, enum option_id id, const char *text, struct error *error)
{
    struct overrides overrides = {0};
    if (!connect_require_link(shell, error))
        return false;
    if (*text)
        return option_parse_value(&overrides, id, text, error) &&
               view_change_line(shell->view, &overrides, error);
    LOCAL_BUFFER(settings);
    connection_describe_line(&settings, shell->projector->connection);
    trace_print(shell_pane(shell, PANE_TRACE), ENTRY_OUTPUT, buffer_text(&settings));
    return true;
}

bool line_command_baud(struct shell *shell, const char *text, struct error *error)
{
    return change(shell, OPTION_BAUD, text, error);
}

bool line_command_shape(struct shell *shell, const char *text, struct error *error)
{
    return change(shell, OPTION_LINE, text, error);
}

bool line_command_eol(struct shell *shell, const char *text, struct error *error)
{
    return change(shell, OPTION_EOL, text, error);
}

bool line_command_checksum(struct shell *shell, const char *text, struct error *error)
{
    return change(shell, OPTION_CHECKSUM, text, error);
}

/* `line` is a frame, ":hex BYTES", or ":run NAME" for a favourite that is one of those. */
static bool frame_to_repeat(struct frame *frame, struct shell *shell, const char *line,
                            struct error *error)
{
    const char *name = text_after_word(line, ":run");
    LOCAL_TEXT(meant) = name ? favourites_line(shell, name, error) : xstrdup(line);
    if (!meant)
        return false;
    const char *hex = text_after_word(meant, ":hex");
    if (hex)
        return request_from_hex(frame, shell->projector->state->model, hex, error);
    LOCAL_BUFFER(unused);
    if (*meant == ':' || hold_back_advice(&unused, shell, meant))
        return error_set(error,
                         ":repeat takes a frame or :hex BYTES; :bytes shows a setting's frame");
    return console_frame_of(frame, shell, meant, error);
}

bool line_command_repeat(struct shell *shell, const char *text, struct error *error)
{
    struct ui_projector *projector = shell->projector;
    if (text_alike(text, "off") || text_alike(text, "stop")) {
        if (!repeat_stop(projector))
            shell_say(shell, "Nothing is being repeated.");
        return true;
    }
    long ms = 0;
    struct frame frame;
    size_t length = strcspn(text, " ");
    LOCAL_TEXT(number) = xstrndup(text, length);
    if (!text[length] || !text_to_long(number, &ms))
        return error_set(
            error, "usage: :repeat MS LINE, to send LINE every MS milliseconds; or :repeat off");
    if (ms < 1 || ms > MAX_INTERVAL_MS)
        return error_set(error, "the interval is 1 to %d ms", MAX_INTERVAL_MS);
    if (!connect_require_link(shell, error) ||
        !frame_to_repeat(&frame, shell, text + length + strspn(text + length, " "), error))
        return false;
    repeat_start(projector, frame_span(&frame), ms * MILLISECOND);
    return true;
}
