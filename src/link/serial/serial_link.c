/* A link on a serial device, at either end of the cable. */
#include <sys/ioctl.h>

#include "base/text.h"
#include "link/serial/adapter.h"
#include "link/serial/serial.h"
#include "link/serial/termios_setup.h"

#define MAX_DRAIN (2 * SECOND)

struct serial_link {
    struct link link;
    struct address given; /* by the user; the link's own follows a renamed adapter */
    struct serial serial;
    struct adapter adapter;
};

static bool unplugged(const struct serial_link *self, struct link_failure *failure)
{
    const char *name = self->link.config.address.name;
    if (!adapter_is_known(&self->adapter))
        return link_fail(failure, LINK_MISSING, "%s has gone away", name);
    return link_fail(failure, LINK_MISSING, "the adapter on %s was unplugged; plug it back in%s",
                     name, self->adapter.has_twin ? ", in the same USB socket" : "");
}

static void add_advice(struct link_failure *failure)
{
    const char *advice = failure->problem == LINK_MISSING ? ports_advice() : NULL;
    if (!advice)
        return;
    error_set(&failure->error, "%s; %s", failure->error.message, advice);
    failure->has_advice = true;
}

static bool follow_adapter(struct serial_link *self, struct link_failure *failure)
{
    struct address *address = &self->link.config.address;
    struct port port;
    if (!adapter_is_known(&self->adapter) || adapter_is_at(&self->adapter, self->given.name))
        *address = self->given;
    else if (adapter_find(&self->adapter, &port))
        text_copy(address->name, sizeof address->name, port.path);
    else
        return unplugged(self, failure);
    return true;
}

static bool open_port(struct serial_link *self, struct link_failure *failure)
{
    struct link *link = &self->link;
    if (!follow_adapter(self, failure) ||
        !serial_open(&self->serial, link->config.address.name, &link->config.line, failure))
        return false;
    adapter_learn(&self->adapter, link->config.address.name);
    stream_attach(&link->stream, self->serial.fd, false);
    link->due = NEVER;
    events_tell(&link->events, LINK_UP, "");
    return true;
}

static void service(struct link *link)
{
    struct serial_link *self = (struct serial_link *)link;
    struct link_failure failure;
    struct span bytes;
    if (!stream_is_open(&link->stream)) {
        if (link->events.now < link->due || open_port(self, &failure))
            return;
    } else if (stream_read(&link->stream, &bytes)) {
        if (self->serial.marks_parity_errors)
            parity_read(&self->serial.parity, bytes, &link->events);
        else
            events_data(&link->events, bytes);
        return;
    } else {
        /* While the dead descriptor is open, the adapter cannot have its old name back. */
        serial_close(&self->serial, LONG_AGO);
        stream_detach(&link->stream);
        adapter_note_twins(&self->adapter);
        unplugged(self, &failure);
    }
    link->due = link->events.now + LINK_RETRY_INTERVAL;
    add_advice(&failure);
    link_report(link, &failure);
}

static bool set_line(struct link *link, const struct line_settings *line, struct error *error)
{
    struct serial *serial = &((struct serial_link *)link)->serial;
    const char *name = link->config.address.name;
    struct error ignored;
    if (!stream_is_open(&link->stream))
        return true;
    /* A request that is half out would end as other bytes. */
    termios_await_empty(serial->fd, TIOCOUTQ, clock_now() + LINK_DRAIN_TIME);
    if (serial_set_line(serial, name, line, error))
        return true;
    /* The driver may have taken a part of it. */
    serial_set_line(serial, name, &link->config.line, &ignored);
    return false;
}

static void close_port(struct link *link)
{
    if (!stream_is_open(&link->stream))
        return;
    usec start = clock_now();
    stream_drain(&link->stream, start + LINK_DRAIN_TIME);
    serial_close(&((struct serial_link *)link)->serial, start + MAX_DRAIN);
}

struct link *serial_link_open(const struct link_config *config)
{
    static const struct link_driver driver = {
        .service = service,
        .close = close_port,
        .set_line = set_line,
    };
    struct serial_link *self = link_new(sizeof *self, &driver, config);
    self->given = config->address;
    return &self->link;
}

struct link *serial_link_listen(const struct link_config *config, struct error *error)
{
    struct link *link = serial_link_open(config);
    struct link_failure failure;
    if (open_port((struct serial_link *)link, &failure))
        return link;
    add_advice(&failure);
    *error = failure.error;
    link_close(link);
    return NULL;
}
