#include "ui/alert.h"

#include <string.h>

#include "base/text.h"
#include "ui/app.h"
#include "ui/bindings.h"
#include "ui/panes/status.h"
#include "ui/setup.h"

#define WORD_LIFE (4 * SECOND)
#define COMPLAINT_LIFE (12 * SECOND)
#define OFFER_LIFE (60 * SECOND)

enum {
    MAX_ROWS = 3,
    PROGRESS_WIDTH = 20,
};

/* What the strip holds now. */
struct notice {
    struct buffer text;
    enum tone tone;
    char offer[64];
    app_action *accept; /* it has this, or a remedy, or offers nothing */
    const struct control *remedy;
};

VPRINTF_LIKE(4)
static void post(struct app *app, enum tone tone, usec life, const char *format, va_list arguments)
{
    struct buffer text = {0};
    buffer_vprintf(&text, format, arguments);
    app->alert = (struct alert){.tone = tone, .ends_at = clock_now() + life};
    text_copy(app->alert.text, sizeof app->alert.text, buffer_text(&text));
    app->needs_draw = true;
    buffer_free(&text);
}

void alert_say(struct app *app, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    post(app, TONE_PLAIN, WORD_LIFE, format, arguments);
    va_end(arguments);
}

void alert_complain(struct app *app, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    post(app, TONE_BAD, COMPLAINT_LIFE, format, arguments);
    va_end(arguments);
}

void alert_failure(struct app *app, const struct order_result *result)
{
    const struct advice *advice = result->advice;
    struct buffer text = {0};
    result_describe(&text, result);
    if (advice)
        buffer_add_item(&text, span_ends(buffer_span(&text), span_of(".")) ? " " : ". ",
                        advice->text);
    alert_complain(app, "%s", buffer_text(&text));
    quit_keep_words(app, buffer_text(&text));
    app->alert.cause = cause_of_result(app, result);
    if (advice && advice->remedy) {
        app->alert.remedy = advice->remedy;
        app->alert.ends_at = clock_now() + OFFER_LIFE;
    }
    buffer_free(&text);
}

static bool has_message(const struct app *app)
{
    return *app->alert.text && clock_now() < app->alert.ends_at;
}

void alert_check(struct app *app)
{
    if (cause_has_gone(app, &app->alert.cause))
        app->needs_draw |= alert_dismiss(app);
}

bool alert_dismiss(struct app *app)
{
    bool had_message = has_message(app);
    app->alert = (struct alert){0};
    return had_message;
}

static void apply_remedy(struct app *app, const struct control *remedy)
{
    alert_dismiss(app);
    if (remedy->kind == KIND_SECRET || control_is_pressed(remedy))
        orders_press(app, remedy, ORIGIN_REMEDY);
    else
        orders_submit(app, order_read(remedy), ORIGIN_REMEDY);
}

static void offer(struct notice *notice, const char *text, app_action *accept)
{
    text_copy(notice->offer, sizeof notice->offer, text);
    notice->accept = accept;
}

static void offer_remedy(struct notice *notice, const struct control *remedy)
{
    /* "Press Enter" would be taken for the laptop's own key. */
    const char *verb = remedy->kind == KIND_KEY ? "Send the remote's "
                       : remedy->kind == KIND_ACTION || remedy->kind == KIND_SECRET ? ""
                                                                                    : "Read ";
    text_format(notice->offer, sizeof notice->offer, "%s%s", verb, remedy->label);
    notice->remedy = remedy;
}

static void tell_of_link(struct notice *notice, const struct app *app)
{
    const struct state *state = app->state;
    struct buffer advice = {0};
    status_add_problem(&notice->text, state);
    panel_link_advice(&advice, state, "\n");
    const char *steps = buffer_text(&advice);
    if (*steps)
        buffer_printf(&notice->text, " %.*s", (int)strcspn(steps, "\n"), steps);
    if (app->mode == MODE_LIVE && setup_wants_password(state))
        offer(notice, "Enter password", setup_ask_password);
    else if (app->mode == MODE_LIVE && state->health == HEALTH_GARBAGE)
        offer(notice, "Detect", setup_detect);
    else if (state->health == HEALTH_DOWN && !setup_wants_password(state))
        buffer_add_text(&notice->text, " Reconnecting is automatic.");
    else
        offer(notice, "All advice", alert_show_advice);
    buffer_free(&advice);
}

static void tell_of_adapter(struct notice *notice, const struct port *port)
{
    const char *slash = strrchr(port->path, '/');
    buffer_printf(&notice->text, "A different adapter has appeared on %s: %s%s%s.", port->path,
                  port->description, *port->serial_number ? ", serial number " : "",
                  port->serial_number);
    text_format(notice->offer, sizeof notice->offer, "Use %s", slash ? slash + 1 : port->path);
    notice->accept = swap_accept;
}

static void tell_of_errors(struct notice *notice, const struct state *state)
{
    struct unit_errors errors;
    panel_errors(&errors, state);
    if (errors.count > 0)
        buffer_printf(&notice->text, "Error, %s%s%s", errors.items[0].label,
                      *errors.items[0].advice ? ": " : ".", errors.items[0].advice);
    if (errors.count > 1)
        offer(notice, "All advice", alert_show_advice);
}

/* A locked projector answers little, which is no fault of the link. */
static const struct advice *advice_on_lock(const struct app *app)
{
    const struct model *model = app->state->model;
    struct values last = state_last_values(app->state);
    bool is_locked = model->power && power_of(values_find(&last, model->power)) == POWER_LOCKED;
    for (size_t i = 0; is_locked && i < model->advice_count; i++) {
        const struct advice *advice = &model->advice[i];
        if (app->mode == MODE_LIVE && app->state->health != HEALTH_DOWN && advice->remedy &&
            condition_judge(&advice->when, &last) == TRUTH_YES)
            return advice;
    }
    return NULL;
}

static struct notice standing_notice(const struct app *app)
{
    struct notice notice = {.tone = TONE_BAD};
    if (app->mode == MODE_REPLAY || !app->state) {
        /* In a replay it would come and go with the selection, and make the trace jump. */
    } else if (app->swap.has_offer) {
        tell_of_adapter(&notice, &app->swap.offer);
    } else if (advice_on_lock(app)) {
        buffer_printf(&notice.text, "The projector is %s.", power_phrase(POWER_LOCKED));
        offer_remedy(&notice, advice_on_lock(app)->remedy);
    } else if (panel_health(app->state).tone == TONE_BAD) {
        tell_of_link(&notice, app);
    } else {
        tell_of_errors(&notice, app->state);
    }
    return notice;
}

/* A message hides the text of what lasts, but not its way out. */
static struct notice current_notice(const struct app *app)
{
    struct notice notice = standing_notice(app);
    if (!has_message(app))
        return notice;
    notice.tone = app->alert.tone;
    buffer_clear(&notice.text);
    buffer_add_text(&notice.text, app->alert.text);
    if (app->alert.remedy)
        offer_remedy(&notice, app->alert.remedy);
    return notice;
}

void alert_accept_offer(struct app *app, int argument)
{
    struct notice notice = current_notice(app);
    buffer_free(&notice.text);
    if (notice.remedy)
        apply_remedy(app, notice.remedy);
    else
        (notice.accept ? notice.accept : alert_show_advice)(app, argument);
}

void alert_show_advice(struct app *app, int argument)
{
    (void)argument;
    struct buffer page = {0};
    if (app->state)
        status_add_advice(&page, app->state);
    dialog_page(app, "Advice", page.size ? buffer_text(&page) : "Nothing is known to be wrong.");
    buffer_free(&page);
}

/* Returns the rows that it takes with room for everything. */
static int draw_notice(struct app *app, const struct notice *notice, struct pen pen)
{
    enum style style = notice->tone == TONE_BAD ? STYLE_BAD : STYLE_KEY;
    pen_put(&pen, style, notice->tone == TONE_BAD ? " ! " : " i ");
    pen_wrap(&pen, STYLE_PLAIN, buffer_text(&notice->text));
    if (!*notice->offer)
        return pen.y + 1;
    const char *key = KEY_LABEL(bindings_key_for(alert_accept_offer));
    int x = pen.area.width - text_width(key) - text_width(notice->offer) - 4;
    int rows = pen.y + 1 + (pen.x + 2 > x);
    pen.y = int_min(rows, pen.area.height) - 1;
    pen.x = x - 2;
    pen_printf(&pen, STYLE_PLAIN, "%s ", rows > pen.area.height ? glyph(GLYPH_MORE) : " ");
    pen_printf(&pen, STYLE_BADGE, " %s %s ", key, notice->offer);
    screen_add_hotspot(app, pen_trail(&pen, x), alert_accept_offer, 0);
    pen_put(&pen, STYLE_PLAIN, " ");
    return rows;
}

static void draw_progress(const struct progress *progress, struct pen *pen)
{
    static const char way_out[] = " Esc cancels ";
    pen->x = 1;
    if (progress->total > 0) {
        size_t done = progress->done < progress->total ? progress->done : progress->total;
        int filled = (int)(done * PROGRESS_WIDTH / progress->total);
        pen_repeat(pen, STYLE_KEY, glyph(GLYPH_FILLED), filled);
        pen_repeat(pen, STYLE_FAINT, glyph(GLYPH_ACROSS), PROGRESS_WIDTH - filled);
        pen_printf(pen, STYLE_PLAIN, " %3zu%%  ", done * 100 / progress->total);
    }
    pen_fit(pen, STYLE_STRONG, progress->text, pen->area.width - pen->x - text_width(way_out));
    pen_put(pen, STYLE_KEY, way_out);
}

int alert_height(struct app *app, int width, int most)
{
    struct progress progress;
    int rows = worker_progress(app, &progress);
    struct notice notice = current_notice(app);
    if (notice.text.size > 0 && (rows == 0 || has_message(app)))
        rows += int_min(draw_notice(app, &notice, pen_for_measuring(width)), MAX_ROWS);
    buffer_free(&notice.text);
    return int_min(rows, most);
}

void alert_draw(struct app *app, struct rect area)
{
    struct progress progress;
    if (area.height > 0 && worker_progress(app, &progress)) {
        struct pen pen = pen_in(area);
        draw_progress(&progress, &pen);
        area.y++;
        area.height--;
    }
    struct notice notice = current_notice(app);
    if (area.height > 0 && notice.text.size > 0)
        draw_notice(app, &notice, pen_in(area));
    buffer_free(&notice.text);
    if (has_message(app))
        screen_draw_at(app, app->alert.ends_at);
}
