#include "session/connection.h"

#include "base/escape.h"
#include "base/text.h"
#include "capture/format.h"
#include "frame/delimited.h"
#include "model/catalog.h"
#include "model/unit_id.h"
#include "session/greeting.h"

void connection_init(struct connection *connection, const struct target *target)
{
    *connection = (struct connection){.target = target, .link = target->link};
    connection->link.line = LINE_DEFAULT;
    if (target->model)
        connection_use_model(connection, target->model);
}

static void stop_demo(struct connection *connection)
{
    if (connection->demo) {
        sim_server_stop(connection->demo);
        connection->overridden.timing = connection->demo_model.timing;
    }
    connection->demo = NULL;
}

void connection_free(struct connection *connection)
{
    connection_close(connection);
    stop_demo(connection);
    model_free(connection->loaded);
    memory_wipe(connection, sizeof *connection);
}

void connection_choose_form(struct connection *connection, bool is_network_form)
{
    const struct model *model = model_for_link(connection->file, is_network_form);
    connection->plain = model;
    connection->is_form_settled = true;
    connection->overridden = model_with_overrides(model, &connection->target->overrides);
    connection->overridden.timing.is_over_network = address_is_network(&connection->link.address);
    connection->model = &connection->overridden;
    connection->link.line = connection->model->line;
    link_config_use_login(&connection->link, model);
    /* The login starts with the greeting, which a bridge does not send. */
    if (model->network && model->greeting.size > 0)
        connection->link.login = LOGIN_NONE;
}

void connection_use_model(struct connection *connection, const struct model *model)
{
    const struct address *address = &connection->link.address;
    bool is_network = address_is_network(address);
    bool is_own_port = is_network && (address->port == 0 || address->port == model->tcp_port);
    stop_demo(connection);
    connection->file = model;
    connection_choose_form(connection, is_own_port);
    connection->is_form_settled =
        !is_network || is_own_port || !model->network || model->greeting.size == 0;
}

void connection_settle_form(struct connection *connection)
{
    /* An unreachable peer counts as the unit, which is then sent nothing until it greets. */
    if (connection->model && !connection->is_form_settled)
        connection_choose_form(connection, !greeting_is_missing(&connection->link.address,
                                                                connection->model->greeting));
}

bool connection_load_model(struct connection *connection, const char *name, struct error *error)
{
    struct model *model = catalog_open(name, error);
    const char *unit_id = connection->target->overrides.unit_id;
    if (!model || (unit_id && !unit_id_find(model, unit_id, error))) {
        model_free(model);
        return false;
    }
    connection_use_model(connection, model);
    model_free(connection->loaded);
    connection->loaded = model;
    return true;
}

void connection_set_line(struct connection *connection, struct line_settings line)
{
    connection->link.line = connection->overridden.line = line;
}

void connection_set_device(struct connection *connection, const char *path)
{
    struct address *address = &connection->link.address;
    *address = (struct address){.kind = ADDRESS_DEVICE};
    text_copy(address->name, sizeof address->name, path);
}

struct sim_options connection_sim_options(const struct connection *connection)
{
    struct sim_options sim = connection->target->sim;
    sim.link = connection->link;
    sim.link.address = connection->model->is_network_only
                           ? (struct address){.kind = ADDRESS_TCP, .name = ADDRESS_LOOPBACK}
                           : (struct address){.kind = ADDRESS_NEW_PTY};
    return sim;
}

/* The countdowns then end when the simulated projector's own do. */
static void hurry(struct timing *timing, double speed)
{
    usec *const durations[] = {&timing->warm_up, &timing->deaf, &timing->cooling,
                               &timing->off_lockout, &timing->on_lockout};
    for (size_t i = 0; speed > 0 && i < COUNT_OF(durations); i++)
        *durations[i] = (usec)((double)*durations[i] / speed);
    timing->longest_warm_up = usec_max(timing->longest_warm_up, 2 * timing->warm_up);
}

static bool start_demo(struct connection *connection, struct error *error)
{
    if (connection->demo)
        return true;
    struct sim_options sim = connection_sim_options(connection);
    if (!sim.state && connection->model->power)
        sim.state = "on";
    connection->overridden.grammar.echo_answers = !connection->model->probe;
    connection->demo_model = *connection->model;
    connection->demo = sim_server_start(&connection->demo_model, &sim, error);
    if (!connection->demo)
        return false;
    connection->link.address = *sim_server_address(connection->demo);
    hurry(&connection->overridden.timing, sim.speed);
    return true;
}

static bool choose_port(struct connection *connection, struct error *error)
{
    struct address *address = &connection->link.address;
    if (!address_is_network(address) || address->port != 0)
        return true;
    address->port = connection->model->tcp_port;
    return address->port != 0 ||
           error_set(error, "%s has no TCP port of its own; add one, as in %s:4001",
                     connection->model->id, ADDRESS_TEXT(address));
}

static bool start_capture(struct connection *connection, struct error *error)
{
    const char *path = connection->target->capture_path;
    if (!path)
        return true;
    LOCAL_BUFFER(link);
    connection_describe(&link, connection, NULL);
    struct capture *capture = capture_open(path, connection->model, buffer_text(&link), error);

    feed_set_capture(connection->feed, capture);
    return capture != NULL;
}

bool connection_prepare(struct connection *connection, struct error *error)
{
    if (!connection->target->has_address)
        return error_set(error, "no port: give -p PORT or --demo; 'projcon ports' lists the ports");
    connection_settle_form(connection);
    connection->feed = feed_new();
    if ((connection->target->is_demo ? start_demo(connection, error)
                                     : choose_port(connection, error)) &&
        start_capture(connection, error))
        return true;
    connection_close(connection);
    return false;
}

bool connection_open(struct connection *connection, struct error *error)
{
    if (!connection_prepare(connection, error))
        return false;
    connection->session = session_open(connection->model, &connection->link, connection->feed,
                                       connection->target->is_read_only, !connection->lacks_thread);
    return true;
}

bool connection_change_line(struct connection *connection, const struct overrides *overrides,
                            struct error *error)
{
    if (address_is_network(&connection->link.address) &&
        (overrides->baud > 0 || overrides->shape.data_bits > 0))
        return error_set(
            error, "this is a network link; a bridge has its own setting for its serial side");
    if (!overrides_check(overrides, connection->model, error))
        return false;
    struct connection after = {.target = connection->target,
                               .link.address = connection->link.address};
    after.overridden = model_with_overrides(connection->model, overrides);
    after.model = &after.overridden;
    after.link.line = after.model->line;
    /* Back at its own terminator, the model has its own ends of replies again. */
    if (span_equal(after.model->framing.end, connection->plain->framing.end) &&
        !after.model->framing.appended)
        after.overridden.framing = connection->plain->framing;
    LOCAL_BUFFER(header);
    LOCAL_BUFFER(notice);
    connection_add_header(&header, &after, NULL);
    buffer_add_text(&notice, "now ");
    connection_describe_line(&notice, &after);
    struct line_change change = {&connection->overridden, after.model->line, after.model->framing,
                                 buffer_text(&header), buffer_text(&notice)};
    bool ok = session_change_line(connection->session, &change, error);
    connection->link.line = connection->model->line;
    return ok;
}

const struct state *connection_state(const struct connection *connection, struct state **copy)
{
    const struct state *own = session_own_state(connection->session);
    if (own)
        return own;
    if (!*copy)
        *copy = state_new(connection->model);
    feed_state(connection->feed, *copy);
    return *copy;
}

static void close_session(struct connection *connection)
{
    session_close(connection->session);
    connection->session = NULL;
}

void connection_end_session(struct connection *connection)
{
    const struct state *own = session_own_state(connection->session);
    if (own)
        feed_post_state(connection->feed, own);
    close_session(connection);
}

void connection_close(struct connection *connection)
{
    close_session(connection);
    if (!connection->keeps_demo)
        stop_demo(connection);
    feed_free(connection->feed);
    connection->feed = NULL;
}

void connection_describe(struct buffer *out, const struct connection *connection,
                         const struct state *state)
{
    const struct address *address = &connection->link.address;
    const char *name = state && *state->address ? state->address : ADDRESS_TEXT(address);
    escape_unprintable(out, span_of(connection->target->is_demo ? "DEMO (simulated)" : name));
    if (!address_is_network(address))
        buffer_printf(out, " %s", LINE_TEXT(&connection->link.line));
}

void connection_add_header(struct buffer *out, const struct connection *connection,
                           const struct state *state)
{
    LOCAL_BUFFER(link);
    connection_describe(&link, connection, state);
    capture_format_header(out, connection->model, buffer_text(&link));
}

void connection_describe_line(struct buffer *out, const struct connection *connection)
{
    if (!address_is_network(&connection->link.address))
        buffer_printf(out, "%s, ", LINE_TEXT(&connection->link.line));
    buffer_add_text(out, connection->model->framing.end.size > 0 ? "terminator " : "no terminator");
    delimited_add_end_name(out, connection->model->framing.end);
    if (connection->model->framing.appended)
        buffer_printf(out, ", checksum %s", connection->model->framing.appended->name);
}
