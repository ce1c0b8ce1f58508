#include "ui/view/adapter_offer.h"

#include <stdlib.h>
#include <string.h>

#include "ui/view/view.h"

#define SCAN_INTERVAL (400 * MILLISECOND)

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

/* Whether the link will reopen this port by itself. If it has never had an adapter, it opens
 * whichever appears at its path. */
static bool is_awaited(const struct view *view, const struct port *port)
{
    struct port given;
    if (adapter_is_known(&view->adapter_offer.own))
        return adapter_is_at(&view->adapter_offer.own, port->path);
    return ports_describe(&given, view->projector.connection->link.address.name) &&
           is_same(&given, port);
}

static void scan_ports(struct view *view)
{
    struct adapter_offer *offer = &view->adapter_offer;
    size_t count = 0;
    struct port *ports = ports_list(&count);
    /* An adapter that was there all along is offered once it is pulled and plugged in again. */
    for (size_t i = offer->other_count; i-- > 0;) {
        if (!is_among(&offer->others[i], ports, count))
            offer->others[i] = offer->others[--offer->other_count];
    }
    if (offer->has_port && !is_among(&offer->port, ports, count)) {
        offer->has_port = false;
        shell_redraw(view->projector.shell);
    }
    for (size_t i = 0; i < count && !offer->has_port; i++) {
        if (!*ports[i].usb_id || is_among(&ports[i], offer->others, offer->other_count) ||
            is_awaited(view, &ports[i]))
            continue;
        offer->port = ports[i];
        offer->has_port = true;
        shell_redraw(view->projector.shell);
        shell_dismiss_message(view->projector.shell);
    }
    free(ports);
    offer->scan_at = clock_now() + SCAN_INTERVAL;
}

void adapter_offer_check(struct view *view)
{
    struct adapter_offer *offer = &view->adapter_offer;
    const struct state *state = view->projector.state;
    if (view->projector.mode != MODE_LIVE || view->projector.connection->target->is_demo ||
        address_is_network(&view->projector.connection->link.address) ||
        state->health == HEALTH_CONNECTING)
        return;
    bool is_missing = state->health == HEALTH_DOWN && state->problem == LINK_MISSING;
    if (is_missing && !offer->is_waiting) {
        adapter_note_twins(&offer->own);
        offer->others = ports_list(&offer->other_count);
        offer->is_waiting = true;
    } else if (!is_missing && offer->is_waiting) {
        struct adapter own = offer->own;
        adapter_offer_clear(offer);
        offer->own = own;
    }
    if (state->health != HEALTH_DOWN && !offer->knows_own) {
        adapter_learn(&offer->own, state->address);
        offer->knows_own = true;
    }
    if (clock_now() >= adapter_offer_deadline(offer))
        scan_ports(view);
}

usec adapter_offer_deadline(const struct adapter_offer *offer)
{
    return offer->is_waiting ? offer->scan_at : NEVER;
}

void adapter_offer_clear(struct adapter_offer *offer)
{
    free(offer->others);
    *offer = (struct adapter_offer){0};
}

bool adapter_offer_confirm(struct view *view)
{
    struct port shown = view->adapter_offer.port;
    scan_ports(view);
    return view->adapter_offer.has_port && is_same(&view->adapter_offer.port, &shown);
}
