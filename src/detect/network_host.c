/* Detection on one network host: which TCP ports are open, which send a greeting, and which of
 * several protocols to take. */
#include <stdlib.h>

#include "base/text.h"
#include "detect/probe_link.h"
#include "detect/tcp_port.h"

/* A probe that is sent before a slow greeting would be taken for the password. */
#define EXPECTED_GREETING_WAIT (1500 * MILLISECOND)
/* One challenge is the start of another: eight digits, and eight digits with a line end. */
#define GREETING_REST_WAIT (300 * MILLISECOND)
/* A port that has not connected this long after another did is behind a firewall. */
#define OTHER_PORTS_WAIT (1200 * MILLISECOND)

struct host_port {
    struct tcp_port port;
    bool is_worth_probing;
    size_t rank;
};

struct host_ports {
    struct host_port *items;
    size_t count;
};

static size_t count_settings(const struct model *model)
{
    size_t count = 0;
    for (size_t i = 0; i < model->control_count; i++)
        count += control_is_writable(&model->controls[i]);
    return count;
}

/* NULL for a port that nothing is known of. */
static const struct model *expected_model(const struct tcp_port *port)
{
    return port->greeter            ? port->greeter->model
           : port->owners.count > 0 ? port->owners.items[0].model
                                    : NULL;
}

static bool comes_after(const struct model *model, const struct model *other)
{
    return model && text_alike(model->detect.after, other->family);
}

/* A unit may speak both PJLink and its maker's protocol. The one that can set more is preferred,
 * unless its file says otherwise. */
static size_t rank_of(const struct detector *detector, const struct model *model)
{
    size_t rank = model ? 2 * count_settings(model) + 1 : 0;
    for (size_t i = 0; i < detector->candidates.count; i++) {
        const struct model *other = detector->candidates.items[i].model;
        if (comes_after(model, other) && 2 * count_settings(other) < rank)
            rank = 2 * count_settings(other);
    }
    return rank;
}

static int by_rank(const void *left, const void *right)
{
    const struct host_port *a = left;
    const struct host_port *b = right;
    if (a->rank != b->rank)
        return a->rank > b->rank ? -1 : 1;
    return b->port.config.address.port - a->port.config.address.port;
}

static void add_port(struct detector *detector, struct host_ports *ports,
                     const struct link_config *host, uint16_t number)
{
    struct candidates all = detector->candidates;
    struct tcp_port port = {.config = *host};
    port.config.address.port = number;
    port.config.login = LOGIN_NONE;
    port.config.may_negotiate = false;
    for (size_t i = 0; i < ports->count; i++) {
        if (ports->items[i].port.config.address.port == number)
            return;
    }
    for (size_t i = 0; i < all.count; i++) {
        struct link_config own = {0};
        if (all.items[i].model->tcp_port != number)
            continue;
        candidates_add(&detector->arena, &port.owners, candidate_on_own_port(&all.items[i]));
        link_config_use_login(&own, all.items[i].model);
        port.config.may_negotiate |= own.may_negotiate;
    }
    if (number != 0)
        ARENA_PUSH(&detector->arena, ports->items, ports->count)->port = port;
}

/* Listening for greetings, on all ports at once */

/* A port that no model has may be forwarded to a unit that must be sent nothing. */
static usec greeting_wait(const struct detector *detector, const struct tcp_port *port)
{
    struct candidates owners = port->owners.count > 0 ? port->owners : detector->candidates;
    for (size_t i = 0; i < owners.count; i++) {
        const struct model *model = owners.items[i].model;
        if (port->owners.count > 0 ? model->greeting.size > 0 : tcp_port_spares(model))
            return EXPECTED_GREETING_WAIT;
    }
    return GREETING_WAIT;
}

/* When the last port has had its time to connect and to send a greeting. */
static usec listening_deadline(struct host_ports ports, const struct probe_link *links)
{
    usec first_up_at = NEVER;
    usec deadline = LONG_AGO;
    for (size_t i = 0; i < ports.count; i++)
        first_up_at = usec_min(first_up_at, links[i].first_up_at);
    for (size_t i = 0; i < ports.count; i++) {
        const struct probe_link *link = &links[i];
        const struct candidate *greeter = probe_link_greeter(link);
        if (probe_link_is_over(link) || (greeter && greeter->model->greeting.size > 0))
            continue;
        if (first_up_at == NEVER)
            return NEVER;
        usec wait = greeting_wait(link->detector, &ports.items[i].port);
        deadline = usec_max(deadline, greeter ? link->received_at + GREETING_REST_WAIT
                                      : link->first_up_at == NEVER ? first_up_at + OTHER_PORTS_WAIT
                                                                   : link->first_up_at + wait);
    }
    return deadline;
}

/* Another make's challenge on the own port of a unit that locks out is more likely that unit's. */
static const struct candidate *choose_greeter(const struct probe_link *link,
                                              const struct tcp_port *port)
{
    const struct candidate *greeter = link->speaks_telnet ? NULL : probe_link_greeter(link);
    bool is_spared = port->owners.count > 0 && tcp_port_spares(port->owners.items[0].model);
    return is_spared && greeter && greeter->model->greeting.size == 0 ? port->owners.items
                                                                      : greeter;
}

static void listen_on_all(struct detector *detector, struct host_ports ports, bool is_port_given)
{
    struct probe_link *links = arena_array(&detector->arena, ports.count, sizeof *links);
    uint16_t *closed = arena_array(&detector->arena, ports.count, sizeof *closed);
    size_t closed_count = 0;
    for (size_t i = 0; i < ports.count; i++)
        probe_link_open(&links[i], detector, &ports.items[i].port.config);
    while (probe_link_wait_any(links, ports.count, listening_deadline(ports, links)))
        continue;
    for (size_t i = 0; i < ports.count; i++) {
        struct probe_link *link = &links[i];
        bool was_up = link->first_up_at != NEVER;
        struct tcp_port *port = &ports.items[i].port;
        port->greeter = choose_greeter(link, port);
        port->has_spoken = link->received.bytes.size > 0;
        port->is_unnamed = port->greeter &&
                           port->greeter->model->tcp_port != port->config.address.port &&
                           !probe_link_has_greeting(link, port->greeter->model);
        const struct model *model = expected_model(port);
        /* Only a port that the user has named may be a bridge on such a unit's number. */
        bool is_left_alone = model && tcp_port_spares(model) && !is_port_given;
        ports.items[i].is_worth_probing =
            port->greeter || (was_up && !probe_link_is_over(link) && !is_left_alone);
        ports.items[i].rank = rank_of(detector, model);
        if (link->problem == LINK_REFUSED && !was_up)
            closed[closed_count++] = link->config.address.port;
        /* That a port connects and then hangs up is more worth reporting than any closed port. */
        if (link->problem == LINK_REFUSED && was_up)
            detector->failure = probe_link_failure(link);
        else if (probe_link_is_over(link) || !ports.items[i].is_worth_probing)
            probe_link_note_failure(link);
        probe_link_close(link);
    }
    if (closed_count == ports.count && ports.count > 1) {
        detector->failure.closed_ports = closed;
        detector->failure.closed_port_count = closed_count;
    }
}

/* Choosing */

static struct detect_finding take_finding(struct detector *detector, const struct tcp_port *port)
{
    struct detect_finding finding = detector->finding;
    finding.is_by_challenge = port->is_unnamed;
    detector->finding = (struct detect_finding){0};
    return finding;
}

static void add_also(struct detector *detector, const struct detect_finding *finding)
{
    if (finding->model)
        *ARENA_PUSH(&detector->arena, detector->also, detector->also_count) = *finding;
}

/* Once the choice is made, a port only tells what else the host speaks. */
static void check_other_port(struct detector *detector, struct tcp_port *port)
{
    struct detect_failure failure = detector->failure;
    if (port->greeter || detector->checks_all_ports)
        tcp_port_check(detector, port);
    struct detect_finding finding = take_finding(detector, port);
    add_also(detector, &finding);
    detector->failure = failure;
}

/* A port that needs a password gives way to one that answers without, unless that one's file puts
 * it after this one. */
static void probe_each_port(struct detector *detector, struct host_ports ports)
{
    struct detect_finding best = {0};
    for (size_t i = 0; i < ports.count && !detector_is_cancelled(detector); i++) {
        struct tcp_port *port = &ports.items[i].port;
        if (!ports.items[i].is_worth_probing)
            continue;
        if (best.model && (!best.needs_password || comes_after(expected_model(port), best.model))) {
            check_other_port(detector, port);
            continue;
        }
        detector_announce(detector, ADDRESS_TEXT(&port->config.address), 0, 0);
        if (!tcp_port_detect(detector, port))
            return;
        struct detect_finding finding = take_finding(detector, port);
        bool is_better = !best.model || (finding.model && !finding.needs_password);
        add_also(detector, is_better ? &best : &finding);
        best = is_better ? finding : best;
    }
    detector->finding = best;
}

void detector_try_network_host(struct detector *detector, const struct link_config *host)
{
    struct host_ports ports = {0};
    add_port(detector, &ports, host, host->address.port);
    for (size_t i = 0; host->address.port == 0 && i < detector->candidates.count; i++)
        add_port(detector, &ports, host, detector->candidates.items[i].model->tcp_port);
    detector_announce(detector, ADDRESS_TEXT(&host->address), 0, 0);
    listen_on_all(detector, ports, host->address.port != 0);
    if (ports.count > 1)
        qsort(ports.items, ports.count, sizeof *ports.items, by_rank);
    probe_each_port(detector, ports);
}
