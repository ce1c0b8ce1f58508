#include "ui/shell/alert.h"

#include "base/paths.h"
#include "base/text.h"
#include "output/link_advice.h"
#include "output/reason_text.h"
#include "ui/panes/status.h"
#include "ui/shell/bindings.h"
#include "ui/shell/connect.h"
#include "ui/shell/shell.h"

enum {
    MAX_ROWS = 3,
    PROGRESS_WIDTH = 20,
};

/* What the strip holds now. */
struct alert_notice {
    struct buffer text;
    enum tone tone;
    char offer[64];
    struct action accept; /* taking the offer runs this, or sends the remedy */
    const struct control *remedy;
};

bool alert_has_message(const struct shell *shell)
{
    return *shell->message.text && clock_now() < shell->message.ends_at;
}

static const struct action show_advice = ON_SHELL(alert_show_advice);

static void offer(struct alert_notice *notice, const char *text, struct action accept)
{
    text_copy(notice->offer, sizeof notice->offer, text);
    notice->accept = accept;
}

static void offer_remedy(struct alert_notice *notice, const struct control *remedy)
{
    /* "Press Enter" would be taken for the laptop's own key. */
    const char *prefix = remedy->kind == KIND_KEY ? "Send the remote's "
                         : remedy->kind == KIND_ACTION || remedy->kind == KIND_SECRET ? ""
                                                                                      : "Read ";
    text_format(notice->offer, sizeof notice->offer, "%s%s", prefix, remedy->label);
    notice->remedy = remedy;
}

static void describe_link(struct alert_notice *notice, const struct shell *shell)
{
    const struct state *state = shell->projector->state;
    const char *first_step = link_advice_step(state, 0);
    status_pane_add_problem(&notice->text, state);
    if (first_step)
        buffer_printf(&notice->text, " %s", first_step);
    if (shell->projector->mode == MODE_LIVE && password_prompt_is_needed(state))
        offer(notice, "Enter password", (struct action)ON_VIEW(password_prompt_open));
    else if (shell->projector->mode == MODE_LIVE && state->health == HEALTH_GARBAGE &&
             state->miss.symptom != SYMPTOM_NO_TERMINATOR)
        offer(notice, "Detect", (struct action)ON_SHELL(connect_detect));
    else if (state->health == HEALTH_DOWN && !password_prompt_is_needed(state))
        buffer_add_text(&notice->text, " Reconnecting is automatic.");
    else
        offer(notice, "All advice", show_advice);
}

/* A locked projector ignores most reads. The user then needs its password, not cable advice. */
static const struct advice *advice_on_lock(const struct shell *shell)
{
    const struct state *state = shell->projector->state;
    const struct model *model = state->model;
    struct values last = state_last_values(state);
    bool is_locked = model->power && power_of(values_find(&last, model->power)) == POWER_LOCKED;
    for (size_t i = 0; is_locked && i < model->advice_count; i++) {
        const struct advice *advice = &model->advice[i];
        if (shell->projector->mode == MODE_LIVE && state->health != HEALTH_DOWN && advice->remedy &&
            condition_judge(&advice->when, &last) == TRUTH_YES)
            return advice;
    }
    return NULL;
}

static void describe_lasting_problem(struct alert_notice *notice, const struct shell *shell)
{
    const struct port *port = &shell->view->adapter_offer.port;
    const struct advice *unlock = advice_on_lock(shell);
    struct unit_errors errors;
    panel_errors(&errors, shell->projector->state);
    if (shell->view->adapter_offer.has_port) {
        buffer_printf(&notice->text, "A different adapter has appeared on %s: %s%s%s.", port->path,
                      port->description, *port->serial_number ? ", serial number " : "",
                      port->serial_number);
        text_format(notice->offer, sizeof notice->offer, "Use %s", paths_base_name(port->path));
        notice->accept = (struct action)ON_SHELL(connect_use_offered_adapter);
    } else if (unlock) {
        buffer_printf(&notice->text, "The projector is %s.", reason_power_phrase(POWER_LOCKED));
        offer_remedy(notice, unlock->remedy);
    } else if (panel_health(shell->projector->state).tone == TONE_BAD) {
        describe_link(notice, shell);
    } else if (errors.count > 0) {
        buffer_printf(&notice->text, "Error, %s%s%s", errors.items[0].label,
                      *errors.items[0].advice ? ": " : ".", errors.items[0].advice);
        if (errors.count > 1)
            offer(notice, "All advice", show_advice);
    } else if (shell->projector->state->extra_wait > 0) {
        notice->tone = TONE_BUSY;
        buffer_add_text(&notice->text, "Note: ");
        link_advice_lateness(&notice->text, shell->projector->state);
        buffer_add_byte(&notice->text, '.');
    }
}

/* A message replaces the text of a lasting problem, but that problem's offer stays. */
static struct alert_notice current_notice(const struct shell *shell)
{
    struct alert_notice notice = {.tone = TONE_BAD, .accept = show_advice};
    /* In a replay a notice would come and go with the selection, and make the trace jump. */
    if (shell->projector->mode != MODE_REPLAY && shell->projector->state)
        describe_lasting_problem(&notice, shell);
    if (!alert_has_message(shell))
        return notice;
    notice.tone = shell->message.tone;
    buffer_clear(&notice.text);
    buffer_add_text(&notice.text, shell->message.text);
    if (shell->message.remedy)
        offer_remedy(&notice, shell->message.remedy);
    return notice;
}

void alert_accept_offer(struct shell *shell)
{
    struct alert_notice notice = current_notice(shell);
    buffer_free(&notice.text);
    if (!notice.remedy) {
        action_run(shell, notice.accept);
        return;
    }
    shell_dismiss_message(shell);
    if (notice.remedy->kind == KIND_SECRET || control_is_pressed(notice.remedy))
        orders_press(shell->projector, notice.remedy, ORIGIN_REMEDY);
    else
        orders_submit(shell->projector, order_read(notice.remedy), ORIGIN_REMEDY);
}

void alert_show_advice(struct shell *shell)
{
    LOCAL_BUFFER(page);
    if (shell->projector->state)
        status_pane_add_advice(&page, shell->projector->state);
    dialog_page(shell, "Advice", page.size ? buffer_text(&page) : "Nothing is known to be wrong.");
}

/* Returns the rows that it takes with room for everything. */
static int draw_notice(struct shell *shell, const struct alert_notice *notice, struct pen pen)
{
    enum style style = notice->tone == TONE_BAD ? STYLE_BAD : STYLE_KEY;
    pen_put(&pen, style, notice->tone == TONE_BAD ? " ! " : " i ");
    pen_wrap(&pen, STYLE_PLAIN, buffer_text(&notice->text));
    if (!*notice->offer)
        return pen.y + 1;
    struct action accept = ON_SHELL(alert_accept_offer);
    const char *key = KEY_LABEL(bindings_key_for(shell, accept));
    int x = pen.area.width - text_width(key) - text_width(notice->offer) - 4;
    int rows = pen.y + 1 + (pen.x + 2 > x);
    pen.y = int_min(rows, pen.area.height) - 1;
    pen.x = x - 2;
    pen_printf(&pen, STYLE_PLAIN, "%s ", rows > pen.area.height ? glyph(GLYPH_MORE) : " ");
    pen_printf(&pen, STYLE_BADGE, " %s %s ", key, notice->offer);
    mouse_add_action(&shell->mouse, pen_written_since(&pen, x), accept);
    pen_put(&pen, STYLE_PLAIN, " ");
    return rows;
}

static void draw_progress(const struct job_thread_progress *progress, struct pen pen)
{
    static const char cancel_hint[] = " Esc cancels ";
    pen.x = 1;
    if (progress->total > 0) {
        size_t done = progress->done < progress->total ? progress->done : progress->total;
        int filled = (int)(done * PROGRESS_WIDTH / progress->total);
        pen_repeat(&pen, STYLE_KEY, glyph(GLYPH_FILLED), filled);
        pen_repeat(&pen, STYLE_FAINT, glyph(GLYPH_ACROSS), PROGRESS_WIDTH - filled);
        pen_printf(&pen, STYLE_PLAIN, " %3zu%%  ", done * 100 / progress->total);
    }
    pen_fit(&pen, STYLE_STRONG, progress->text, pen.area.width - pen.x - text_width(cancel_hint));
    pen_put(&pen, STYLE_KEY, cancel_hint);
}

/* False unless writes of the keypad or the settings wait for the end of a warm-up. */
static bool warm_up_progress(struct ui_projector *projector, struct job_thread_progress *progress)
{
    LOCAL_BUFFER(writes);
    orders_describe_waiting(&writes, projector);
    if (writes.size == 0)
        return false;
    usec usual = projector->state->model->timing.warm_up;
    usec passed = projector->now - projector->state->switched_on_at;
    *progress = (struct job_thread_progress){
        .done = (size_t)(passed / SECOND), .total = passed < usual ? (size_t)(usual / SECOND) : 0};
    text_format(progress->text, sizeof progress->text, "After the warm-up: %s",
                buffer_text(&writes));
    shell_redraw_at(projector->shell, clock_now() + SECOND);
    return true;
}

/* False unless the projector is taking long over a write of ours. */
static bool slow_write_progress(struct ui_projector *projector,
                                struct job_thread_progress *progress)
{
    if (!orders_has_open_write(projector) || !projector->state->slow_write.control)
        return false;
    *progress = (struct job_thread_progress){0};
    text_copy(progress->text, sizeof progress->text,
              panel_slow_write(projector->state, projector->now).text);
    shell_redraw_at(projector->shell, clock_now() + SECOND);
    return *progress->text;
}

int alert_draw(struct shell *shell, struct rect area)
{
    struct job_thread_progress progress;
    int rows = job_thread_progress(shell, &progress) ||
               warm_up_progress(shell->projector, &progress) ||
               slow_write_progress(shell->projector, &progress);
    if (rows > 0)
        draw_progress(&progress, pen_in(area));
    area.y += rows;
    area.height -= rows;
    struct alert_notice notice = current_notice(shell);
    if (notice.text.size > 0 && (rows == 0 || alert_has_message(shell)))
        rows += int_min(draw_notice(shell, &notice, pen_in(area)), MAX_ROWS);
    buffer_free(&notice.text);
    if (alert_has_message(shell))
        shell_redraw_at(shell, shell->message.ends_at);
    return rows;
}
