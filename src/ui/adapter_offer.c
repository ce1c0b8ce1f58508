#include "ui/adapter_offer.h"

#include <stdlib.h>
#include <string.h>

#include "ui/app.h"
#include "ui/setup.h"

#define LOOK_INTERVAL (400 * MILLISECOND)

/* A different adapter often gets the path of the one before. */
static bool is_same(const struct port *a, const struct port *b)
{
    return strcmp(a->path, b->path) == 0 && strcmp(a->usb_id, b->usb_id) == 0 &&
           strcmp(a->serial_number, b->serial_number) == 0 &&
           strcmp(a->usb_place, b->usb_place) == 0;
}

static bool is_among(const struct port *port, const struct port *ports, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (is_same(port, &ports[i]))
            return true;
    }
    return false;
}

/* If the link has never had an adapter, it opens whichever appears at its path. */
static bool is_awaited(const struct app *app, const struct port *port)
{
    struct port given;
    if (adapter_is_known(&app->swap.own))
        return adapter_is_at(&app->swap.own, port->path);
    return ports_describe(&given, app->connection->link.address.name) && is_same(&given, port);
}

/* One of them that is pulled and plugged in again is then offered. */
static void forget_pulled_others(struct swap *swap, const struct port *ports, size_t count)
{
    for (size_t i = swap->other_count; i-- > 0;) {
        if (!is_among(&swap->others[i], ports, count))
            swap->others[i] = swap->others[--swap->other_count];
    }
}

static void look(struct app *app)
{
    struct swap *swap = &app->swap;
    size_t count = 0;
    struct port *ports = ports_list(&count);
    forget_pulled_others(swap, ports, count);
    if (swap->has_offer && !is_among(&swap->offer, ports, count)) {
        swap->has_offer = false;
        app->needs_draw = true;
    }
    for (size_t i = 0; i < count && !swap->has_offer; i++) {
        if (!*ports[i].usb_id || is_among(&ports[i], swap->others, swap->other_count) ||
            is_awaited(app, &ports[i]))
            continue;
        swap->offer = ports[i];
        swap->has_offer = app->needs_draw = true;
        alert_dismiss(app);
    }
    free(ports);
    swap->look_at = clock_now() + LOOK_INTERVAL;
}

void swap_check(struct app *app)
{
    struct swap *swap = &app->swap;
    const struct state *state = app->state;
    if (app->mode != MODE_LIVE || app->connection->target->is_demo ||
        address_is_network(&app->connection->link.address) || state->health == HEALTH_CONNECTING)
        return;
    bool is_missing = state->health == HEALTH_DOWN && state->problem == LINK_MISSING;
    if (is_missing && !swap->is_waiting) {
        adapter_note_twins(&swap->own);
        swap->others = ports_list(&swap->other_count);
        swap->is_waiting = true;
    } else if (!is_missing && swap->is_waiting) {
        struct adapter own = swap->own;
        swap_clear(swap);
        swap->own = own;
    }
    if (state->health != HEALTH_DOWN && !swap->has_learnt) {
        adapter_learn(&swap->own, state->address);
        swap->has_learnt = true;
    }
    if (clock_now() >= swap_deadline(swap))
        look(app);
}

usec swap_deadline(const struct swap *swap)
{
    return swap->is_waiting ? swap->look_at : NEVER;
}

void swap_clear(struct swap *swap)
{
    free(swap->others);
    *swap = (struct swap){0};
}

void swap_accept(struct app *app, int argument)
{
    (void)argument;
    struct port shown = app->swap.offer;
    look(app);
    if (app->swap.has_offer && is_same(&app->swap.offer, &shown))
        setup_use_adapter(app, shown.path);
}
