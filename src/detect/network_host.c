/* Detection on one network host: which TCP ports are open, which send a greeting, and which answer
 * a probe. */
#include <stdlib.h>

#include "detect/probe_listener.h"

/* A probe that is sent before a slow greeting would be taken for the password. */
#define EXPECTED_GREETING_WAIT (1500 * MILLISECOND)
/* A port that has not connected this long after another did is behind a firewall. */
#define OTHER_PORTS_WAIT (1200 * MILLISECOND)
#define LOGIN_TIMEOUT (12 * SECOND)
#define CHALLENGE_TIMEOUT (2 * SECOND)

struct tcp_port {
    struct link_config config;
    const struct model *usual_model; /* whose standard port this is, or NULL */
    const struct candidate *greeter; /* whose greeting it sent, or NULL */
    bool has_spoken;                 /* unasked, if only with a greeting that no model has */
    bool is_worth_probing;
};

struct tcp_ports {
    struct tcp_port *items;
    size_t count;
};

static size_t count_settings(const struct tcp_port *port)
{
    const struct model *model = port->greeter ? port->greeter->model : port->usual_model;
    size_t count = 0;
    for (size_t i = 0; model && i < model->control_count; i++)
        count += control_is_writable(&model->controls[i]);
    return count;
}

/* A unit may speak both PJLink and its maker's protocol. The one that can set more is preferred. */
static int by_most_settings(const void *a, const void *b)
{
    return (count_settings(a) < count_settings(b)) - (count_settings(a) > count_settings(b));
}

/* `model` is one whose standard port this is, or NULL. */
static void add_port(struct detector *detector, struct tcp_ports *ports,
                     const struct link_config *host, uint16_t number, const struct model *model)
{
    struct tcp_port port = {.config = *host, .usual_model = model};
    port.config.address.port = number;
    port.config.login = LOGIN_NONE;
    for (size_t i = 0; i < ports->count; i++) {
        if (ports->items[i].config.address.port == number)
            return;
    }
    if (number != 0)
        *ARENA_PUSH(&detector->arena, ports->items, ports->count) = port;
}

/* Listening for greetings, on all ports at once */

/* When the last port has had its time to connect and to send a greeting. */
static usec listening_deadline(struct tcp_ports ports, const struct probe_link *links)
{
    usec first_up_at = NEVER;
    usec deadline = LONG_AGO;
    for (size_t i = 0; i < ports.count; i++)
        first_up_at = usec_min(first_up_at, links[i].first_up_at);
    for (size_t i = 0; i < ports.count; i++) {
        const struct model *usual = ports.items[i].usual_model;
        usec wait = usual && usual->greeting.size > 0 ? EXPECTED_GREETING_WAIT : GREETING_WAIT;
        if (probe_link_is_over(&links[i]) || probe_link_greeter(&links[i]))
            continue;
        if (first_up_at == NEVER)
            return NEVER;
        deadline = usec_max(deadline, links[i].first_up_at == NEVER ? first_up_at + OTHER_PORTS_WAIT
                                                                    : links[i].first_up_at + wait);
    }
    return deadline;
}

static void listen_on_all(struct detector *detector, struct tcp_ports ports)
{
    struct probe_link *links = arena_array(&detector->arena, ports.count, sizeof *links);
    uint16_t *closed = arena_array(&detector->arena, ports.count, sizeof *closed);
    size_t closed_count = 0;
    for (size_t i = 0; i < ports.count; i++)
        probe_link_open(&links[i], detector, &ports.items[i].config);
    while (probe_link_wait_any(links, ports.count, listening_deadline(ports, links)))
        continue;
    for (size_t i = 0; i < ports.count; i++) {
        struct probe_link *link = &links[i];
        bool was_up = link->first_up_at != NEVER;
        ports.items[i].greeter = link->speaks_telnet ? NULL : probe_link_greeter(link);
        ports.items[i].has_spoken = link->received.bytes.size > 0;
        ports.items[i].is_worth_probing =
            ports.items[i].greeter || (was_up && !probe_link_is_over(link));
        if (link->problem == LINK_REFUSED && !was_up)
            closed[closed_count++] = link->config.address.port;
        /* That a port connects and then hangs up is more worth reporting than any closed port. */
        if (link->problem == LINK_REFUSED && was_up)
            detector->failure = probe_link_failure(link);
        else if (probe_link_is_over(link))
            probe_link_note_failure(link);
        probe_link_close(link);
    }
    if (closed_count == ports.count && ports.count > 1) {
        detector->failure.closed_ports = closed;
        detector->failure.closed_port_count = closed_count;
    }
}

/* Probing, on one port after another. Each function returns false after a wrong password, which is
 * not tried again because a unit may lock the user out. */

/* `login_model` is the one whose login the link used, or NULL. */
static bool note_outcome(const struct probe_link *link, const struct model *login_model)
{
    struct detector *detector = link->detector;
    if (link->problem == LINK_NEEDS_PASSWORD || link->problem == LINK_WRONG_PASSWORD) {
        detector->finding =
            (struct detect_finding){login_model, link->config, .needs_password = true};
        detector->failure = probe_link_failure(link);
    } else if (!detector->finding.model) {
        probe_link_note_failure(link);
    }
    return link->problem != LINK_WRONG_PASSWORD;
}

/* A greeting and a login identify a unit even if it answers nothing for now. The probe is sent
 * because some logins reject a wrong password only with the first request. */
static bool log_in(struct detector *detector, const struct tcp_port *port)
{
    const struct model *model = port->greeter->model;
    struct detect_finding finding = {.model = model, .link = port->config};
    struct probe_link link;
    struct probe_listener listener;
    finding.link.login = model->login;
    probe_link_open(&link, detector, &finding.link);
    probe_listener_init(&listener, port->greeter, &link);
    if (probe_link_await_up(&link, clock_now() + LOGIN_TIMEOUT) &&
        probe_listener_ask_probe(&listener) &&
        candidates_of_family(&detector->arena, detector->candidates, model).count > 1)
        probe_listener_confirm(&listener, &finding);
    probe_link_await_quiet(&link, model->timing.gap);
    if (link.first_up_at != NEVER && !probe_link_is_over(&link))
        detector->finding = finding;
    bool may_go_on = note_outcome(&link, model);
    probe_link_close(&link);
    return may_go_on;
}

static bool send_probes(struct detector *detector, struct tcp_port *port,
                        struct candidates candidates, const struct model *login_model)
{
    struct link_config config = port->config;
    struct probe_link link;
    config.login = login_model ? login_model->login : LOGIN_NONE;
    bool asks_for_challenge = login_model && config.has_password;
    probe_link_open(&link, detector, &config);
    bool is_up = probe_link_await_up(
        &link, clock_now() + (asks_for_challenge ? CHALLENGE_TIMEOUT : LOGIN_TIMEOUT));
    /* What comes before the first probe answers none. */
    usec greeted_by = clock_now() + (port->has_spoken ? GREETING_WAIT : 0);
    while (probe_link_wait(&link, greeted_by))
        continue;
    if (is_up && !probe_round_run(&link, candidates, true))
        port->greeter = probe_link_greeter(&link);
    /* A peer that sends no challenge does not have this login, which is no failure. */
    bool may_go_on = (asks_for_challenge && !is_up) || note_outcome(&link, login_model);
    probe_link_close(&link);
    return may_go_on;
}

/* Some logins are started by the client, with no greeting. With a password, such a login is tried
 * first, on a connection of its own. Without one it sends nothing, so it can be used for all the
 * probes, where it recognises the reply that demands a password. */
static bool probe_port(struct detector *detector, struct tcp_port *port)
{
    struct candidates all = {0};
    struct candidates with_login = {0};
    for (size_t i = 0; i < detector->candidates.count; i++) {
        const struct candidate *candidate = &detector->candidates.items[i];
        bool greets = candidate->model->greeting.size > 0;
        /* Behind a serial bridge, even a model that has a greeting sends none. */
        if (!greets || !candidate->model->is_network_only)
            candidates_add(&detector->arena, &all, candidate);
        if (!greets && candidate->model->login != LOGIN_NONE)
            candidates_add(&detector->arena, &with_login, candidate);
    }
    const struct model *login_model = with_login.count > 0 ? with_login.items[0].model : NULL;
    if (!port->greeter && login_model && port->config.has_password) {
        if (!send_probes(detector, port, with_login, login_model))
            return false;
        login_model = NULL;
    }
    if (!port->greeter && !detector->finding.model)
        send_probes(detector, port, all, login_model);
    return !port->greeter || detector->finding.model || log_in(detector, port);
}

/* A port that needs a password is the finding only if no other port answers without one. */
static void probe_each_port(struct detector *detector, struct tcp_ports ports)
{
    struct detect_finding first_locked = {0};
    for (size_t i = 0; i < ports.count && !detector_is_cancelled(detector); i++) {
        struct tcp_port *port = &ports.items[i];
        if (!port->is_worth_probing)
            continue;
        detector_announce(detector, ADDRESS_TEXT(&port->config.address), 0, 0);
        if (!probe_port(detector, port) ||
            (detector->finding.model && !detector->finding.needs_password))
            return;
        first_locked = first_locked.model ? first_locked : detector->finding;
        detector->finding = (struct detect_finding){0};
    }
    detector->finding = first_locked;
}

void detector_try_network_host(struct detector *detector, const struct link_config *host)
{
    struct tcp_ports ports = {0};
    for (size_t i = 0; i < detector->candidates.count; i++) {
        const struct model *model = detector->candidates.items[i].model;
        if (host->address.port == 0 || host->address.port == model->tcp_port)
            add_port(detector, &ports, host, model->tcp_port, model);
    }
    add_port(detector, &ports, host, host->address.port, NULL);
    detector_announce(detector, ADDRESS_TEXT(&host->address), 0, 0);
    listen_on_all(detector, ports);
    if (ports.count > 1)
        qsort(ports.items, ports.count, sizeof *ports.items, by_most_settings);
    probe_each_port(detector, ports);
}
