/* The projector's end of TCP: serves one peer, while the next ones wait in the system's queue. */
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/fatal.h"
#include "base/text.h"
#include "link/driver.h"
#include "link/login/server.h"
#include "link/network/socket.h"

/* How long a peer that has stopped sending, as `printf | nc` does, is still answered. */
#define LINGER_TIME (1500 * MILLISECOND)

enum {
    WAITING_PEERS = 16
};

enum listener_phase {
    ACCEPTING,
    PAUSED, /* after accept() failed */
    SERVING,
    LINGERING, /* the peer has stopped sending, and may still read */
    DROPPING,  /* until what was written has left */
};

struct tcp_listener {
    struct link link;
    int fd;
    enum listener_phase phase;
    struct login_server login;
    struct buffer wire;
};

static void enter(struct tcp_listener *self, enum listener_phase phase, usec wait)
{
    self->phase = phase;
    self->link.due = wait == NEVER ? NEVER : self->link.events.now + wait;
}

static void drop_peer(struct tcp_listener *self)
{
    if (self->login.is_open)
        events_tell(&self->link.events, LINK_CLOSED, "the connection was closed");
    socket_hang_up(&self->link.stream);
    enter(self, ACCEPTING, NEVER);
}

static void redial(struct link *link)
{
    struct tcp_listener *self = (struct tcp_listener *)link;
    if (self->phase == SERVING || self->phase == LINGERING)
        enter(self, DROPPING, link->stream.unsent.size > 0 ? LINK_DRAIN_TIME : 0);
}

static void send_login_bytes(struct tcp_listener *self)
{
    stream_write(&self->link.stream, buffer_span(&self->wire));
    buffer_clear(&self->wire);
    if (self->login.has_refused)
        redial(&self->link);
}

static void accept_peer(struct tcp_listener *self)
{
    int fd = accept(self->fd, NULL, NULL);
    /* This process is out of descriptors, and waiting would not help. */
    if (fd < 0 && errno == EMFILE)
        fatal_exit("accept a connection", errno);
    if (fd < 0) {
        bool is_harmless = errno == EAGAIN || errno == EINTR || errno == ECONNABORTED;
        enter(self, is_harmless ? ACCEPTING : PAUSED, is_harmless ? NEVER : LINK_RETRY_INTERVAL);
        return;
    }
    uint32_t random = 0;
    if (getentropy(&random, sizeof random) != 0)
        random = (uint32_t)self->link.events.now;
    socket_attach(&self->link.stream, fd);
    enter(self, SERVING, NEVER);
    login_server_start(&self->login, random);
    send_login_bytes(self);
}

static void serve_peer(struct tcp_listener *self)
{
    struct span bytes;
    if (stream_read(&self->link.stream, &bytes)) {
        login_server_receive(&self->login, bytes);
        send_login_bytes(self);
    } else if (self->link.stream.error || !self->login.is_open) {
        drop_peer(self);
    } else {
        enter(self, LINGERING, LINGER_TIME);
    }
}

static bool is_done_with_peer(const struct tcp_listener *self)
{
    const struct stream *stream = &self->link.stream;
    if (self->link.events.now >= self->link.due || stream->error || stream_poll_now(stream->fd, 0))
        return true;
    return self->phase == LINGERING ? stream_poll_now(self->fd, POLLIN) != 0
                                    : stream->unsent.size == 0;
}

static void service(struct link *link)
{
    struct tcp_listener *self = (struct tcp_listener *)link;
    if (self->phase == ACCEPTING || self->phase == PAUSED)
        accept_peer(self);
    else if (self->phase == SERVING)
        serve_peer(self);
    else if (is_done_with_peer(self))
        drop_peer(self);
}

static size_t descriptors(const struct link *link, struct pollfd *out)
{
    const struct tcp_listener *self = (const struct tcp_listener *)link;
    size_t count = stream_descriptor(&link->stream, out);
    if (count > 0 && self->phase != SERVING)
        out->events &= ~POLLIN;
    if (self->phase == ACCEPTING || self->phase == LINGERING)
        out[count++] = (struct pollfd){self->fd, POLLIN, 0};
    return count;
}

static bool write_bytes(struct link *link, struct span bytes)
{
    const struct tcp_listener *self = (struct tcp_listener *)link;
    return self->phase != DROPPING && self->login.is_open && stream_write(&link->stream, bytes);
}

static void close_listener(struct link *link)
{
    struct tcp_listener *self = (struct tcp_listener *)link;
    close(self->fd);
    stream_drain(&link->stream, clock_now() + LINK_DRAIN_TIME);
    socket_hang_up(&link->stream);
    login_server_free(&self->login);
    buffer_free(&self->wire);
}

/* -1 with errno set on failure. `endpoint` learns the port that was picked. */
static int listen_on(struct endpoint *endpoint)
{
    const int on = 1;
    struct sockaddr *address = (struct sockaddr *)&endpoint->address;
    int fd = socket_new(endpoint);
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (bind(fd, address, endpoint->size) == 0 && listen(fd, WAITING_PEERS) == 0 &&
        getsockname(fd, address, &endpoint->size) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

static uint16_t port_of(const struct endpoint *endpoint)
{
    const void *address = &endpoint->address;
    return ntohs(endpoint->address.ss_family == AF_INET6
                     ? ((const struct sockaddr_in6 *)address)->sin6_port
                     : ((const struct sockaddr_in *)address)->sin_port);
}

static int open_socket(struct address *address, struct error *error)
{
    struct endpoints endpoints;
    lookup_now(&endpoints, address, 0);
    const char *cause = gai_strerror(endpoints.status);
    for (size_t i = 0; i < endpoints.count; i++) {
        int fd = listen_on(&endpoints.items[i]);
        if (fd >= 0) {
            address->port = port_of(&endpoints.items[i]);
            return fd;
        }
        cause = strerror(errno);
    }
    error_set(error, "cannot listen on %s: %s", ADDRESS_TEXT(address), cause);
    return -1;
}

struct link *tcp_link_listen(const struct link_config *config, struct error *error)
{
    static const struct link_driver driver = {
        .descriptors = descriptors,
        .service = service,
        .write = write_bytes,
        .close = close_listener,
        .redial = redial,
    };
    struct link_config bound = *config;
    if (!bound.address.name[0])
        text_copy(bound.address.name, sizeof bound.address.name, ADDRESS_LOOPBACK);
    int fd = open_socket(&bound.address, error);
    if (fd < 0)
        return NULL;
    struct tcp_listener *self = link_new(sizeof *self, &driver, &bound);
    self->fd = fd;
    self->login = (struct login_server){
        .config = &self->link.config, .wire = &self->wire, .events = &self->link.events};
    enter(self, ACCEPTING, NEVER);
    return &self->link;
}
