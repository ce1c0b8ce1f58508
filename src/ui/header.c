#include "ui/header.h"

#include <stdlib.h>

#include "ui/app.h"

#define MEAN_PERIOD (10 * SECOND)
#define MIN_CHANGE (5 * MILLISECOND)

void header_update(struct header *header, const struct state *state, usec now)
{
    const struct tally *tally = &state->tally;
    bool is_first = header->counted.answers == 0;
    if (tally->answers <= header->counted.answers ||
        (!is_first && now < header->counted_at + MEAN_PERIOD))
        return;
    usec mean = (tally->total_round_trip - header->counted.total_round_trip) /
                (usec)(tally->answers - header->counted.answers);
    if (is_first || llabs(mean - header->round_trip) > MIN_CHANGE + header->round_trip / 3)
        header->round_trip = mean;
    header->counted = *tally;
    header->counted_at = now;
}

static struct cell health_of(const struct app *app)
{
    if (!app->state)
        return (struct cell){.text = "not connected", .tone = TONE_ABSENT};
    if (app->mode == MODE_REPLAY && app->state->health == HEALTH_CONNECTING)
        return (struct cell){.text = "no frame yet", .tone = TONE_ABSENT};
    struct cell cell = panel_health(app->state);
    if (app->state->health == HEALTH_OK && app->mode != MODE_REPLAY)
        cell = panel_health(
            &(struct state){.health = HEALTH_OK, .round_trip = app->header.round_trip});
    /* Without polls, nobody knows whether it still is. */
    cell.is_stale = app->is_paused && cell.tone == TONE_GOOD;
    return cell;
}

static void draw_badge(struct pen *pen, const char *text, bool is_shown)
{
    if (!is_shown)
        return;
    pen_printf(pen, STYLE_BADGE, " %s ", text);
    pen->x++;
}

static void draw_right(const struct app *app, struct pen *pen)
{
    const struct connection *connection = app->state ? app->connection : NULL;
    struct cell health = health_of(app);
    draw_badge(pen, "TAP", app->mode == MODE_TAP);
    draw_badge(pen, "REPLAY", app->mode == MODE_REPLAY);
    draw_badge(pen, "READ-ONLY", connection && connection->target->is_read_only);
    draw_badge(pen, "PAUSED", app->is_paused);
    draw_badge(pen, "REC", app->capture_path != NULL);
    pen_printf(pen, style_of_cell(&health), "%s ", health.text);
}

void header_draw(struct app *app, struct rect area)
{
    struct pen right = pen_for_measuring(area.width);
    draw_right(app, &right);
    int room = area.width - right.x - 1;

    struct buffer place = {0};
    if (app->mode == MODE_REPLAY)
        buffer_add_text(&place, app->source);
    else if (app->state)
        connection_describe(&place, app->connection, app->state);
    else if (app->worker)
        buffer_add_text(&place, app->header.port);
    bool is_demo = app->state && app->connection->target->is_demo;
    const char *name = app->state ? app->state->model->name : PACKAGE_STRING;
    int place_width = text_width(buffer_text(&place));

    struct pen pen = pen_in(area);
    pen.x = 1;
    pen_fit(&pen, STYLE_STRONG, name,
            int_min(text_width(name), int_max(room - place_width - 4, room / 3)));
    pen.x += 3;
    pen_fit(&pen, is_demo ? STYLE_BUSY : STYLE_PLAIN, buffer_text(&place), room - pen.x);
    pen.x = room + 1;
    draw_right(app, &pen);
    buffer_free(&place);
}
