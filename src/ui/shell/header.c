/* The top line: the model, the port, and how the link is doing. */
#include "ui/shell/screen.h"

static struct cell health_of(const struct view *view)
{
    const struct state *state = view->projector.state;
    if (!state)
        return (struct cell){.text = "not connected", .tone = TONE_ABSENT};
    if (view->projector.mode == MODE_REPLAY && state->health == HEALTH_CONNECTING)
        return (struct cell){.text = "no frame yet", .tone = TONE_ABSENT};
    struct cell cell = panel_health_of(state, view->projector.mode == MODE_REPLAY
                                                  ? state->round_trip
                                                  : view->feed_reader.mean_round_trip);
    /* Without polls, "link ok" may no longer be true. */
    cell.is_stale = view->projector.is_paused && cell.tone == TONE_GOOD;
    return cell;
}

static void draw_badge(struct pen *pen, const char *text, bool is_shown)
{
    if (is_shown)
        pen_printf(pen, STYLE_BADGE, " %s ", text);
    pen->x += is_shown;
}

static void draw_right(const struct view *view, struct pen *pen)
{
    const struct connection *connection = view->projector.state ? view->projector.connection : NULL;
    struct cell health = health_of(view);
    draw_badge(pen, "TAP", view->projector.mode == MODE_TAP);
    draw_badge(pen, "REPLAY", view->projector.mode == MODE_REPLAY);
    draw_badge(pen, "READ-ONLY", connection && connection->target->is_read_only);
    draw_badge(pen, "PAUSED", view->projector.is_paused);
    draw_badge(pen, "REPEAT", view->projector.repeat.is_on);
    draw_badge(pen, "REC", view->recording.path != NULL);
    pen_printf(pen, style_of_cell(&health), "%s ", health.text);
}

void header_draw(const struct view *view, struct rect area)
{
    const struct state *state = view->projector.state;
    struct pen right = pen_for_measuring(area.width);
    draw_right(view, &right);
    int room = area.width - right.x - 1;

    LOCAL_BUFFER(place);
    if (view->projector.mode == MODE_REPLAY)
        buffer_add_text(&place, view->source.name);
    else if (state)
        connection_describe(&place, view->projector.connection, state);
    else if (shell_runs_command(view->projector.shell))
        buffer_add_text(&place, view->detected_port);
    bool is_demo = state && view->projector.connection->target->is_demo;
    const char *name = state ? state->model->name : PACKAGE_STRING;
    int place_width = text_width(buffer_text(&place));

    struct pen pen = pen_in(area);
    pen.x = 1;
    pen_fit(&pen, STYLE_STRONG, name,
            int_min(text_width(name), int_max(room - place_width - 4, room / 3)));
    pen.x += 3;
    pen_fit(&pen, is_demo ? STYLE_BUSY : STYLE_PLAIN, buffer_text(&place), room - pen.x);
    pen.x = room + 1;
    draw_right(view, &pen);
}
