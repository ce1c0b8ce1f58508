#include "jobs/connection.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/textfile.h"
#include "frame/delimited.h"
#include "jobs/profile.h"
#include "model/catalog.h"

static bool set_password(struct link_config *link, const char *text, size_t length,
                         struct error *error)
{
    if (length >= sizeof link->password)
        return error_set(error, "the password is longer than %zu bytes", sizeof link->password - 1);
    text_copy(link->password, length + 1, text);
    link->has_password = length > 0;
    return true;
}

static bool load_password(struct connection *connection, struct error *error)
{
    const char *path = options_text(connection->options, OPTION_PASSWORD_FILE);
    const char *variable = getenv("PROJCON_PASSWORD");
    if (!path)
        return !variable || set_password(&connection->link, variable, strlen(variable), error);
    struct buffer text = {0};
    bool ok =
        textfile_read(&text, path, error) && set_password(&connection->link, buffer_text(&text),
                                                          strcspn(buffer_text(&text), "\n"), error);
    buffer_wipe(&text);
    if (ok && !connection->link.has_password)
        return error_set(error, "%s:1: the password must stand on the first line", path);
    return ok;
}

/* A profile may have brought any of these. */
static bool follow_options(struct connection *connection, struct error *error)
{
    const char *model = options_text(connection->options, OPTION_MODEL);
    const char *port = options_text(connection->options, OPTION_PORT);
    bool is_demo = options_has(connection->options, OPTION_DEMO);
    if (is_demo && port)
        return error_set(error, "--demo uses no port; leave out one of the two");
    connection->has_address = port && address_parse(&connection->link.address, port, error);
    return (!port || connection->has_address) && load_password(connection, error) &&
           (!model || connection_set_model(connection, model, error)) &&
           (!is_demo || connection_set_demo(connection, error));
}

static void begin(struct connection *connection, const struct options *command_line)
{
    struct options *options = xcalloc(1, sizeof *options);
    options_copy(options, command_line);
    *connection = (struct connection){
        .command_line = command_line,
        .options = options,
        .own_options = options,
        .link.line = LINE_DEFAULT,
    };
}

static bool follow_port(struct connection *connection, const char *port, struct error *error)
{
    struct options *options = connection->own_options;
    options_remove(options, OPTION_PORT);
    return (!port || (profile_is_meant(port) ? profile_apply(options, port, error)
                                             : options_add(options, OPTION_PORT, port, error))) &&
           follow_options(connection, error);
}

bool connection_init(struct connection *connection, const struct options *command_line,
                     struct error *error)
{
    begin(connection, command_line);
    return follow_port(connection, options_text(command_line, OPTION_PORT), error);
}

void connection_free(struct connection *connection)
{
    connection_close(connection);
    model_free(connection->model);
    if (connection->own_options)
        options_free(connection->own_options);
    free(connection->own_options);
    memory_wipe(connection, sizeof *connection);
}

bool connection_set_port(struct connection *connection, const char *port, struct error *error)
{
    const char *given = options_text(connection->command_line, OPTION_PORT);
    struct connection next;
    begin(&next, connection->command_line);
    options_remove(next.own_options, OPTION_DEMO);
    /* A password that was given together with a port is that port's. */
    if (given && !(port && strcmp(port, given) == 0))
        options_remove(next.own_options, OPTION_PASSWORD_FILE);
    if (!follow_port(&next, port, error)) {
        connection_free(&next);
        return false;
    }
    connection_free(connection);
    *connection = next;
    memory_wipe(&next, sizeof next);
    return true;
}

void connection_set_device(struct connection *connection, const char *path)
{
    struct address *address = &connection->link.address;
    *address = (struct address){.kind = ADDRESS_DEVICE};
    text_copy(address->name, sizeof address->name, path);
}

/* The options were checked when they were added. */
void connection_apply_overrides(struct model *model, const struct options *options)
{
    struct error unused;
    struct span end;
    long timeout = 0;
    if (options_has(options, OPTION_BAUD))
        line_parse_baud(&model->line.baud, options_text(options, OPTION_BAUD), &unused);
    if (options_has(options, OPTION_LINE))
        line_parse_shape(&model->line, options_text(options, OPTION_LINE), &unused);
    if (options_has(options, OPTION_EOL) &&
        delimited_end_from_word(&end, options_text(options, OPTION_EOL)))
        model_set_end(model, end);
    if (options_has(options, OPTION_TIMEOUT) &&
        text_to_long(options_text(options, OPTION_TIMEOUT), &timeout))
        model_set_timeout(model, timeout * MILLISECOND);
}

bool connection_set_model(struct connection *connection, const char *name, struct error *error)
{
    struct model *model = catalog_open(name, error);
    if (!model)
        return false;
    connection_apply_overrides(model, connection->options);
    model_free(connection->model);
    connection->model = model;
    connection->link.line = model->line;
    connection->link.login = model->login;
    return true;
}

bool connection_set_demo(struct connection *connection, struct error *error)
{
    connection->is_demo = connection->has_address = true;
    return connection->model || connection_set_model(connection, DEMO_MODEL, error);
}

struct sim_options connection_sim_options(const struct connection *connection)
{
    const struct options *options = connection->options;
    const char *speed = options_text(options, OPTION_SPEED);
    struct sim_options sim = {
        .link = connection->link,
        .state = options_text(options, OPTION_STATE),
        .speed = speed ? strtod(speed, NULL) : 1,
        .faults = options->given[OPTION_FAULT].items,
        .fault_count = options->given[OPTION_FAULT].count,
    };
    sim.link.address = connection->model->is_network_only
                           ? (struct address){.kind = ADDRESS_TCP, .name = ADDRESS_LOOPBACK}
                           : (struct address){.kind = ADDRESS_NEW_PTY};
    return sim;
}

static bool start_demo(struct connection *connection, struct error *error)
{
    struct sim_options sim = connection_sim_options(connection);
    if (!sim.state && connection->model->power)
        sim.state = "on";
    connection->demo = sim_server_start(connection->model, &sim, error);
    if (connection->demo)
        connection->link.address = *sim_server_address(connection->demo);
    return connection->demo != NULL;
}

static bool settle_address(struct connection *connection, struct error *error)
{
    struct address *address = &connection->link.address;
    if (address_is_network(address) && address->port == 0)
        address->port = connection->model->tcp_port;
    if (address_is_network(address) && address->port == 0)
        return error_set(error, "%s has no TCP port of its own; add one, as in %s:4001",
                         connection->model->id, ADDRESS_TEXT(address));
    return true;
}

static bool start_capture(struct connection *connection, struct error *error)
{
    const char *path = options_text(connection->options, OPTION_CAPTURE);
    if (!path)
        return true;
    struct buffer link = {0};
    connection_describe(&link, connection, NULL);
    struct capture *capture = capture_open(path, connection->model, buffer_text(&link), error);
    buffer_free(&link);
    feed_set_capture(connection->feed, capture);
    return capture != NULL;
}

bool connection_prepare(struct connection *connection, struct error *error)
{
    if (!connection->has_address)
        return error_set(error, "no port: give -p PORT or --demo; 'projcon ports' lists the ports");
    connection->feed = feed_new(connection->model);
    if ((connection->is_demo ? start_demo(connection, error) : settle_address(connection, error)) &&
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
                                       options_has(connection->options, OPTION_READ_ONLY));
    return true;
}

void connection_end_session(struct connection *connection)
{
    session_close(connection->session);
    connection->session = NULL;
}

void connection_close(struct connection *connection)
{
    connection_end_session(connection);
    if (connection->demo)
        sim_server_stop(connection->demo);
    feed_free(connection->feed);
    connection->demo = NULL;
    connection->feed = NULL;
}

void connection_describe(struct buffer *out, const struct connection *connection,
                         const struct state *state)
{
    const struct address *address = &connection->link.address;
    const char *name = state && *state->address ? state->address : ADDRESS_TEXT(address);
    escape_unprintable(out, span_of(connection->is_demo ? "DEMO (simulated)" : name));
    if (!address_is_network(address))
        buffer_printf(out, " %s", LINE_TEXT(&connection->link.line));
}
