#include "link/network/socket.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/wakeup.h"

enum {
    MAX_DISCARDING_READS = 16
};

int socket_new(const struct endpoint *endpoint)
{
    int fd = socket(endpoint->address.ss_family, SOCK_STREAM, 0);
    if (fd >= 0)
        descriptor_prepare(fd);
    return fd;
}

void socket_attach(struct stream *stream, int fd)
{
    const int on = 1;
    descriptor_prepare(fd);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
    platform_hasten_keepalive(fd);
    stream_attach(stream, fd, true);
}

bool socket_peer_has_closed(const struct stream *stream)
{
    uint8_t byte = 0;
    return stream_poll_now(stream->fd, platform_peer_closed_event()) ||
           recv(stream->fd, &byte, 1, MSG_PEEK) == 0;
}

void socket_hang_up(struct stream *stream)
{
    if (!stream_is_open(stream))
        return;
    /* Closing with bytes unread resets the connection, which can cost the peer our last ones. */
    struct span unread;
    for (int i = 0; i < MAX_DISCARDING_READS; i++) {
        if (!stream_read(stream, &unread) || unread.size == 0)
            break;
    }
    close(stream->fd);
    stream_detach(stream);
}
