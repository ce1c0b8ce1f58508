/* The projector's end of a new pseudo-terminal, which behaves like a cable: what is sent while
 * nobody has the other end open is lost.
 *
 * With the other end closed, poll() on the master returns POLLHUP at once, every time. So we keep
 * that end open ourselves between peers, and close it when a peer comes, to see the peer leave. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/wakeup.h"
#include "link/driver.h"
#include "link/serial/termios_setup.h"

struct pty_listener {
    struct link link;
    int other_end; /* our own descriptor for it, or -1 */
};

static void open_other_end(struct pty_listener *self)
{
    self->other_end =
        open(self->link.config.address.name, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
}

static void close_other_end(struct pty_listener *self)
{
    if (self->other_end >= 0)
        close(self->other_end);
    self->other_end = -1;
}

static void await_next_peer(struct pty_listener *self)
{
    stream_attach(&self->link.stream, self->link.stream.fd, false);
    close_other_end(self);
    open_other_end(self);
    if (self->other_end >= 0)
        tcflush(self->other_end, TCIFLUSH);
    else
        self->link.due = self->link.events.now + LINK_RETRY_INTERVAL;
}

static bool has_peer(struct pty_listener *self)
{
    close_other_end(self);
    return !(stream_poll_now(self->link.stream.fd, 0) & POLLHUP);
}

static void service(struct link *link)
{
    struct pty_listener *self = (struct pty_listener *)link;
    struct span bytes;
    link->due = NEVER;
    if (!stream_read(&link->stream, &bytes))
        await_next_peer(self);
    else if (bytes.size > 0)
        close_other_end(self);
    events_data(&link->events, bytes);
}

static bool write_bytes(struct link *link, struct span bytes)
{
    struct pty_listener *self = (struct pty_listener *)link;
    if (has_peer(self))
        return stream_write(&link->stream, bytes);
    await_next_peer(self);
    return true;
}

/* While the other end cannot be opened, the master is not polled until the next try. */
static size_t descriptors(const struct link *link, struct pollfd *out)
{
    return link->due == NEVER ? stream_descriptor(&link->stream, out) : 0;
}

static unsigned peer_baud(const struct link *link)
{
    return termios_baud(link->stream.fd);
}

/* Closing the master throws away what the peer has not read yet. */
static void close_pty(struct link *link)
{
    struct pty_listener *self = (struct pty_listener *)link;
    if (has_peer(self)) {
        usec limit = clock_now() + LINK_DRAIN_TIME;
        stream_drain(&link->stream, limit);
        open_other_end(self);
        /* Polling moves bytes that are on their way into the queue that can be measured. */
        if (stream_poll_now(self->other_end, POLLIN))
            termios_await_empty(self->other_end, FIONREAD, limit);
        close_other_end(self);
    }
    close(link->stream.fd);
}

static bool set_up(struct pty_listener *self, int master)
{
    struct link_config *config = &self->link.config;
    config->address.kind = ADDRESS_DEVICE;
    if (grantpt(master) != 0 || unlockpt(master) != 0 ||
        ptsname_r(master, config->address.name, sizeof config->address.name) != 0)
        return false;
    open_other_end(self);
    if (self->other_end < 0 || !termios_make_raw(self->other_end))
        return false;
    /* A peer that sets no speed gets the right one. An unusual speed is no reason to fail. */
    struct line_settings line = termios_pty_line(&config->line);
    termios_set_line(self->other_end, &line);
    return true;
}

struct link *pty_link_listen(const struct link_config *config, struct error *error)
{
    static const struct link_driver driver = {
        .descriptors = descriptors,
        .service = service,
        .write = write_bytes,
        .close = close_pty,
        .peer_baud = peer_baud,
    };
    struct pty_listener *self = link_new(sizeof *self, &driver, config);
    self->other_end = -1;
    self->link.due = NEVER;
    int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    stream_attach(&self->link.stream, master, false);
    if (master < 0 || !set_up(self, master)) {
        error_set(error, "cannot make a pseudo-terminal: %s", strerror(errno));
        link_close(&self->link);
        return NULL;
    }
    descriptor_prepare(master);
    events_tell(&self->link.events, LINK_UP, "");
    return &self->link;
}
