#include "link/link.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "link/driver.h"
#include "link/login/scheme.h"
#include "model/model.h"

enum {
    TELNET_PORT = 23
};

void link_config_use_login(struct link_config *config, const struct model *model)
{
    config->login = model->login;
    config->own_port = model->tcp_port;
    config->opening = model->opening;
    config->opening_reply = model->opening_reply;
    /* Some units on telnet's port speak it. To a binary one there, FF is data. */
    config->may_negotiate = model->tcp_port == TELNET_PORT && !model->framing.is_binary;
}

bool link_config_lacks_user(const struct link_config *config)
{
    return login_scheme(config->login)->takes_user && !*config->user;
}

void *link_new(size_t size, const struct link_driver *driver, const struct link_config *config)
{
    struct link *link = xcalloc(1, size);
    link->driver = driver;
    link->size = size;
    link->config = *config;
    link->events.now = clock_now();
    stream_detach(&link->stream);
    return link;
}

bool link_fail(struct link_failure *failure, enum link_problem problem, const char *format, ...)
{
    *failure = (struct link_failure){.problem = problem};
    va_list arguments;
    va_start(arguments, format);
    error_vset(&failure->error, format, arguments);
    va_end(arguments);
    return false;
}

void link_report(struct link *link, const struct link_failure *failure)
{
    /* One problem may be worded differently at each try, and is reported once. It is reported again
     * only when advice comes or goes, or when another program holds the port. */
    if (failure->problem == link->reported.problem &&
        failure->has_advice == link->reported.has_advice &&
        (failure->problem != LINK_BUSY ||
         strcmp(failure->error.message, link->reported.error.message) == 0))
        return;
    link->reported = *failure;
    events_tell(&link->events, LINK_DOWN, failure->error.message);
    link->events.items[link->events.count - 1].problem = failure->problem;
}

struct link *link_open(const struct link_config *config)
{
    return address_is_network(&config->address) ? tcp_link_open(config) : serial_link_open(config);
}

struct link *link_listen(const struct link_config *config, struct error *error)
{
    if (address_is_network(&config->address))
        return tcp_link_listen(config, error);
    if (config->address.kind == ADDRESS_NEW_PTY)
        return pty_link_listen(config, error);
    return serial_link_listen(config, error);
}

void link_close(struct link *link)
{
    if (!link)
        return;
    link->driver->close(link);
    stream_detach(&link->stream);
    events_clear(&link->events);
    memory_wipe(link, link->size);
    free(link);
}

const struct address *link_address(const struct link *link)
{
    return &link->config.address;
}

size_t link_descriptors(const struct link *link, struct pollfd *descriptors)
{
    return link->driver->descriptors ? link->driver->descriptors(link, descriptors)
                                     : stream_descriptor(&link->stream, descriptors);
}

usec link_deadline(const struct link *link)
{
    if (link->events.count > 0 || link->stream.error)
        return link->events.now;
    return link->driver->deadline ? link->driver->deadline(link) : link->due;
}

static void deliver(struct link *link, link_handler *handler, void *context)
{
    for (size_t i = 0; i < link->events.count; i++) {
        if (link->events.items[i].kind == LINK_UP)
            link->reported.problem = LINK_PROBLEM_NONE;
    }
    events_deliver(&link->events, handler, context);
}

void link_service(struct link *link, link_handler *handler, void *context)
{
    /* Old events go first. A handler may answer one with a write, which must not go out on a
     * connection that this call makes. */
    deliver(link, handler, context);
    link->events.now = clock_now();
    stream_flush(&link->stream);
    link->driver->service(link);
    deliver(link, handler, context);
}

bool link_write(struct link *link, struct span bytes)
{
    link->events.now = clock_now();
    return link->driver->write ? link->driver->write(link, bytes)
                               : stream_write(&link->stream, bytes);
}

void link_redial(struct link *link)
{
    link->events.now = clock_now();
    if (link->driver->redial)
        link->driver->redial(link);
}

void link_release(struct link *link)
{
    if (link->driver->release)
        link->driver->release(link);
}

void link_set_user(struct link *link, const char *user)
{
    text_copy(link->config.user, sizeof link->config.user, user);
}

void link_set_password(struct link *link, const char *password)
{
    link->events.now = clock_now();
    link->config.has_password = password != NULL;
    memory_wipe(link->config.password, sizeof link->config.password);
    text_copy(link->config.password, sizeof link->config.password, password ? password : "");
    if (link->driver->password_changed)
        link->driver->password_changed(link);
}

bool link_set_line(struct link *link, const struct line_settings *line, struct error *error)
{
    if (!link->driver->set_line)
        return error_set(error, "%s is not a serial line, so it has no baud rate to set",
                         ADDRESS_TEXT(&link->config.address));
    if (!link->driver->set_line(link, line, error))
        return false;
    link->config.line = *line;
    return true;
}

int link_modem_lines(const struct link *link)
{
    return link->config.address.kind == ADDRESS_DEVICE && stream_is_open(&link->stream)
               ? modem_lines_read(link->stream.fd)
               : NO_MODEM_LINES;
}

unsigned link_peer_baud(const struct link *link)
{
    return link->driver->peer_baud ? link->driver->peer_baud(link) : 0;
}
