#include "detect/tcp_port.h"

#include "detect/probe_listener.h"
#include "detect/probe_round.h"
#include "link/login/scheme.h"

#define LOGIN_TIMEOUT (12 * SECOND)
#define CHALLENGE_TIMEOUT (2 * SECOND)

bool tcp_port_spares(const struct model *model)
{
    return login_scheme(model->login)->locks_out;
}

static bool is_over(const struct detector *detector, const struct tcp_port *port)
{
    return detector->finding.model || port->greeter || detector_is_cancelled(detector);
}

/* `model` may be NULL for no login. */
static struct link_config with_login(const struct tcp_port *port, const struct model *model)
{
    struct link_config config = port->config;
    if (model)
        link_config_use_login(&config, model);
    /* Bridges have their own turn, so no login is to fall back to one. */
    config.own_port = config.address.port;
    return config;
}

/* `login_model` is the one whose login the link used, or NULL. */
static void note_outcome(const struct probe_link *link, const struct model *login_model)
{
    struct detector *detector = link->detector;
    if (link->problem == LINK_NEEDS_PASSWORD || link->problem == LINK_WRONG_PASSWORD) {
        detector->finding =
            (struct detect_finding){login_model, link->config, .needs_password = true};
        detector->failure = probe_link_failure(link);
    } else if (!detector->finding.model) {
        probe_link_note_failure(link);
    }
}

static bool has_relatives(const struct detector *detector, const struct model *model)
{
    for (size_t i = 0; i < detector->candidates.count; i++) {
        if (models_are_related(detector->candidates.items[i].model, model))
            return true;
    }
    return false;
}

/* A greeting and a login identify a unit even if it answers nothing for now. The probe is sent
 * because some logins reject a wrong password only with the first request. */
static void log_in(struct detector *detector, const struct tcp_port *port,
                   const struct candidate *candidate)
{
    const struct model *model = candidate->model;
    struct detect_finding finding = {.model = model, .link = with_login(port, model)};
    struct probe_link link;
    struct probe_listener listener;
    finding.is_login_untried = tcp_port_spares(model) && finding.link.has_password;
    if (finding.is_login_untried) {
        detector->finding = finding;
        return;
    }
    probe_link_open(&link, detector, &finding.link);
    probe_listener_init(&listener, candidate, &link);
    if (probe_link_await_up(&link, clock_now() + LOGIN_TIMEOUT) && !tcp_port_spares(model) &&
        probe_listener_ask_probe(&listener) && has_relatives(detector, model))
        probe_listener_confirm(&listener, &finding);
    probe_listener_end(&listener);
    probe_link_await_quiet(&link, model->timing.gap);
    if (link.first_up_at != NEVER && !probe_link_is_over(&link))
        detector->finding = finding;
    note_outcome(&link, model);
    probe_link_close(&link);
}

static void send_probes(struct detector *detector, struct tcp_port *port,
                        struct candidates candidates, const struct model *login_model,
                        bool is_patient)
{
    struct link_config config = with_login(port, login_model);
    struct probe_link link;
    bool asks_for_challenge = login_model && config.has_password;
    probe_link_open(&link, detector, &config);
    bool is_up = probe_link_await_up(
        &link, clock_now() + (asks_for_challenge ? CHALLENGE_TIMEOUT : LOGIN_TIMEOUT));
    /* What comes before the first probe answers none. */
    usec greeted_by = clock_now() + (port->has_spoken ? GREETING_WAIT : 0);
    while (probe_link_wait(&link, greeted_by))
        continue;
    if (is_up && !probe_round_run(&link, candidates, is_patient))
        port->greeter = probe_link_greeter(&link);
    /* A peer that sends no challenge does not have this login, which is no failure. */
    if (is_up || !asks_for_challenge)
        note_outcome(&link, login_model);
    if (is_up && !is_over(detector, port) && !detector->refuser.model)
        probe_round_end_line(&link, candidates);
    probe_link_close(&link);
}

static bool has_opening(const struct model *model)
{
    return login_scheme(model->login)->has_opening;
}

static bool is_asked_for(const struct model *model)
{
    return model->login != LOGIN_NONE && model->greeting.size == 0 && !has_opening(model) &&
           !login_bare_nonce(model->login);
}

/* Some logins are started by the client, and only with a password. Such a login is then tried
 * first, on a connection of its own. Without one it sends nothing, so it can be used for all the
 * probes, where it recognises the reply that demands a password. */
static void try_probes(struct detector *detector, struct tcp_port *port,
                       struct candidates candidates, bool is_patient)
{
    struct candidates asking = {0};
    for (size_t i = 0; i < candidates.count; i++) {
        const struct model *model = candidates.items[i].model;
        if (is_asked_for(model))
            candidates_add(&detector->arena, &asking, &candidates.items[i]);
    }
    const struct model *login_model = asking.count > 0 ? asking.items[0].model : NULL;
    if (login_model && port->config.has_password && !is_over(detector, port)) {
        send_probes(detector, port, asking, login_model, is_patient);
        login_model = NULL;
    }
    if (candidates.count > 0 && !is_over(detector, port))
        send_probes(detector, port, candidates, login_model, is_patient);
}

/* An opening may carry the password as plain text, so only a peer that has asked for it gets it.
 * True if the peer has that login, whatever came of it. */
static bool try_opening(struct detector *detector, const struct tcp_port *port,
                        struct candidate candidate)
{
    struct link_config config = with_login(port, candidate.model);
    struct probe_link link;
    config.has_password = config.tries_empty_password = false;
    probe_link_open(&link, detector, &config);
    bool is_up = probe_link_await_up(&link, clock_now() + CHALLENGE_TIMEOUT);
    bool is_known = link.has_login_reply && (is_up || probe_link_is_over(&link));
    bool needs_password = is_known && link.problem == LINK_NEEDS_PASSWORD;
    if (is_up && !probe_round_run(&link, (struct candidates){&candidate, 1}, false) && is_known)
        detector->finding = (struct detect_finding){.model = candidate.model, .link = config};
    if (is_known && !is_up)
        detector->failure = probe_link_failure(&link);
    if (needs_password)
        note_outcome(&link, candidate.model);
    probe_link_close(&link);
    if (needs_password && port->config.has_password) {
        detector->finding = (struct detect_finding){0};
        log_in(detector, port, &candidate);
    }
    return is_known;
}

/* True if the peer has one of their logins. */
static bool try_openings(struct detector *detector, const struct tcp_port *port,
                         struct candidates candidates)
{
    for (size_t i = 0; i < candidates.count && !is_over(detector, port); i++) {
        if (has_opening(candidates.items[i].model) &&
            try_opening(detector, port, *candidate_on_own_port(&candidates.items[i])))
            return true;
    }
    return false;
}

/* True if the port is one of theirs, even if that gave no finding. */
static bool try_owners(struct detector *detector, struct tcp_port *port)
{
    struct candidates silent = {0};
    for (size_t i = 0; i < port->owners.count; i++) {
        const struct model *model = port->owners.items[i].model;
        if (model->greeting.size == 0 && !has_opening(model))
            candidates_add(&detector->arena, &silent, &port->owners.items[i]);
    }
    if (try_openings(detector, port, port->owners))
        return true;
    try_probes(detector, port, silent, false);
    return is_over(detector, port) || detector->refuser.model;
}

/* An opening that went through a bridge is half a line in the unit behind it. */
static void end_opening(struct detector *detector, const struct tcp_port *port,
                        struct candidates bridged)
{
    struct probe_link link;
    probe_link_open(&link, detector, &port->config);
    if (probe_link_await_up(&link, clock_now() + CHALLENGE_TIMEOUT))
        probe_round_end_line(&link, bridged);
    probe_link_close(&link);
}

/* A bridge may be on any port, and so may a unit's own port once it has been forwarded. */
static void try_all(struct detector *detector, struct tcp_port *port)
{
    struct candidates bridged = {0};
    struct candidates opening = {0};
    /* A bridge that negotiates needs telnet://, and the failure says so. */
    port->config.may_negotiate = false;
    for (size_t i = 0; i < detector->candidates.count; i++) {
        const struct candidate *candidate = &detector->candidates.items[i];
        const struct model *model = candidate->model;
        /* Behind a serial bridge, even a model that has a greeting sends none. */
        if (!model->is_network_only || (model->greeting.size == 0 && !has_opening(model)))
            candidates_add(&detector->arena, &bridged, candidate);
        if (has_opening(model) && model->tcp_port != port->config.address.port)
            candidates_add(&detector->arena, &opening, candidate);
    }
    try_probes(detector, port, bridged, true);
    if (opening.count > 0 && !detector->refuser.model && !try_openings(detector, port, opening) &&
        !is_over(detector, port))
        end_opening(detector, port, bridged);
}

bool tcp_port_detect(struct detector *detector, struct tcp_port *port)
{
    if (!try_owners(detector, port))
        try_all(detector, port);
    if (port->greeter && !detector->finding.model)
        log_in(detector, port, candidate_on_own_port(port->greeter));
    return !detector->finding.needs_password || !detector->finding.link.has_password;
}

void tcp_port_check(struct detector *detector, struct tcp_port *port)
{
    port->config.has_password = port->config.tries_empty_password = false;
    try_owners(detector, port);
    if (port->greeter && !detector->finding.model)
        detector->finding =
            (struct detect_finding){.model = port->greeter->model, .link = port->config};
}
