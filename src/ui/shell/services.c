#include "ui/shell/services.h"

#include "base/text.h"
#include "output/result.h"
#include "ui/shell/bindings.h"
#include "ui/shell/quit.h"
#include "ui/shell/shell.h"

#define MESSAGE_DURATION (4 * SECOND)
#define COMPLAINT_DURATION (12 * SECOND)
#define OFFER_DURATION (60 * SECOND)

struct pane *shell_pane(const struct shell *shell, enum pane_id id)
{
    return &shell->view->panes[id];
}

static enum pane_id id_of(const struct pane *pane)
{
    return (enum pane_id)(pane - pane->shell->view->panes);
}

void shell_redraw(struct shell *shell)
{
    shell->needs_draw = true;
}

void shell_redraw_at(struct shell *shell, usec time)
{
    shell->draw_at = usec_min(shell->draw_at, time);
}

VPRINTF_LIKE(4)
static void post(struct shell *shell, enum tone tone, usec duration, const char *format,
                 va_list arguments)
{
    LOCAL_BUFFER(text);
    buffer_vprintf(&text, format, arguments);
    shell->message = (struct alert_message){.tone = tone, .ends_at = clock_now() + duration};
    text_copy(shell->message.text, sizeof shell->message.text, buffer_text(&text));
    shell->needs_draw = true;
}

void shell_say(struct shell *shell, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    post(shell, TONE_PLAIN, MESSAGE_DURATION, format, arguments);
    va_end(arguments);
}

void shell_complain(struct shell *shell, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    post(shell, TONE_BAD, COMPLAINT_DURATION, format, arguments);
    va_end(arguments);
}

void shell_report_failure(struct shell *shell, const struct order_result *result)
{
    const struct advice *advice = result->advice;
    LOCAL_BUFFER(text);
    orders_describe_outcome(&text, result);
    if (advice)
        buffer_add_item(&text, span_ends(buffer_span(&text), span_of(".")) ? " " : ". ",
                        advice->text);
    shell_complain(shell, "%s", buffer_text(&text));
    shell_keep_for_exit(shell, buffer_text(&text));
    shell->message.cause = message_expiry_of_result(shell->projector, result);
    if (advice && advice->remedy) {
        shell->message.remedy = advice->remedy;
        shell->message.ends_at = clock_now() + OFFER_DURATION;
    }
}

bool shell_dismiss_message(struct shell *shell)
{
    bool had_message = alert_has_message(shell);
    shell->message = (struct alert_message){0};
    return had_message;
}

void shell_dismiss_complaint(struct shell *shell)
{
    if (shell->message.tone == TONE_BAD)
        shell_dismiss_message(shell);
}

void shell_keep_for_exit(struct shell *shell, const char *lines)
{
    if (*lines && (shell->is_quitting || quit_is_asking(shell)))
        result_escape_lines(&shell->exit_report.lines, lines);
}

bool shell_runs_command(const struct shell *shell)
{
    return shell->job_thread != NULL;
}

bool shell_is_zoomed(const struct shell *shell)
{
    return shell->screen.is_zoomed || shell->screen.is_zoomed_for_output;
}

bool shell_has_focus(const struct pane *pane)
{
    return pane->shell->screen.focus == id_of(pane);
}

void shell_give_focus(struct pane *pane)
{
    screen_focus(pane->shell, (int)id_of(pane));
}

int shell_key_for(const struct pane *pane, void (*action)(struct pane *pane))
{
    return bindings_key_for(pane->shell, (struct action)ON_PANE(id_of(pane), action));
}

void shell_add_hotspot(struct pane *pane, struct rect area, pane_action *action, int argument)
{
    mouse_add_action(&pane->shell->mouse, area,
                     (struct action)ON_PANE_WITH(id_of(pane), action, argument));
}

int shell_follow_drag(struct pane *pane, pane_action *on_drag, struct rect *area)
{
    struct mouse *mouse = &pane->shell->mouse;
    mouse->on_drag = (struct action)ON_PANE_WITH(id_of(pane), on_drag, 0);
    *area = mouse->last_click.hotspot.area;
    return mouse->last_click.x;
}
