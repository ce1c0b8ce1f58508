#include "ui/panes/link_chart.h"

#include "base/text.h"

/* A good link stays low and flat, so its jitter does not look like trouble. */
#define LOWEST_SCALE (50 * MILLISECOND)

enum {
    STEPS_PER_ROW = GLYPH_BAR_FULL - GLYPH_BAR_LOWEST + 1
};

static bool is_marked(const struct round_trip_slot *slot)
{
    return slot->losses > 0 || slot->was_down;
}

static void put_bar(struct pen *pen, const struct round_trip_slot *slot, int steps, int rows_below)
{
    int own_steps = int_min(steps - rows_below * STEPS_PER_ROW, STEPS_PER_ROW);
    if (is_marked(slot))
        pen_put(pen, STYLE_BAD, "!");
    else if (slot->has_reply && own_steps > 0)
        pen_put(pen, STYLE_ACCENT, glyph((enum glyph)(GLYPH_BAR_LOWEST + own_steps - 1)));
    else
        pen_put(pen, STYLE_FAINT, rows_below == 0 ? glyph(GLYPH_DOT) : " ");
}

static void put_at_right(struct pen *pen, int end, const char *text)
{
    pen->x = int_max(end - text_width(text), pen->x + 1);
    pen_put(pen, STYLE_FAINT, text);
    pen_next_row(pen);
}

void link_chart_draw(const struct pane *pane, struct pen *pen, int bar_rows)
{
    struct round_trip_slot slots[ROUND_TRIP_SLOTS];
    struct round_trip_slot all = {0};
    int count = int_clamp(pen->area.width - 1, 1, ROUND_TRIP_SLOTS);
    usec now = clock_now();
    struct round_trip_slot open = round_trips_at(&pane->projector->round_trips, now);
    /* The slot that is still open shows only for trouble, or a steady line's end would flicker. */
    now -= is_marked(&open) ? 0 : ROUND_TRIP_SLOT;
    for (int i = 0; i < count; i++) {
        slots[i] =
            round_trips_at(&pane->projector->round_trips, now - (count - 1 - i) * ROUND_TRIP_SLOT);
        all.has_reply |= slots[i].has_reply;
        all.worst = usec_max(all.worst, slots[i].worst);
        all.losses += slots[i].losses;
        all.was_down |= slots[i].was_down;
    }
    usec scale = LOWEST_SCALE;
    while (scale < all.worst)
        scale *= 2;

    char text[32];
    pen_put(pen, STYLE_KEY, "Round trips");
    text_format(text, sizeof text, "0 to %ld ms", usec_to_ms(scale));
    put_at_right(pen, count, text);
    for (int row = bar_rows - 1; row >= 0; row--, pen_next_row(pen)) {
        for (int i = 0; i < count; i++)
            put_bar(pen, &slots[i],
                    int_max((int)(slots[i].worst * bar_rows * STEPS_PER_ROW / scale), 1), row);
    }
    if (all.losses > 0)
        pen_printf(pen, STYLE_BAD, "! %zu lost", all.losses);
    else if (all.was_down)
        pen_put(pen, STYLE_BAD, "! link down");
    else
        pen_put(pen, STYLE_PLAIN, all.has_reply ? "none lost" : "no replies");
    text_format(text, sizeof text, "last %ld s", usec_to_seconds(count * ROUND_TRIP_SLOT));
    put_at_right(pen, count, text);
    if (pen->area.height > 0)
        shell_redraw_at(pane->shell, open.began_at + ROUND_TRIP_SLOT);
}
