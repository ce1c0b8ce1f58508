#include "link/stream.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    UNSENT_LIMIT = 64 * 1024
};

void stream_attach(struct stream *stream, int fd, bool is_socket)
{
    stream->fd = fd;
    stream->is_socket = is_socket;
    stream->error = 0;
    buffer_wipe(&stream->unsent);
    memory_wipe(stream->received, sizeof stream->received);
}

void stream_detach(struct stream *stream)
{
    stream_attach(stream, -1, false);
}

bool stream_is_open(const struct stream *stream)
{
    return stream->fd >= 0;
}

size_t stream_descriptor(const struct stream *stream, struct pollfd *descriptor)
{
    if (!stream_is_open(stream))
        return 0;
    *descriptor = (struct pollfd){stream->fd, stream->unsent.size ? POLLIN | POLLOUT : POLLIN, 0};
    return 1;
}

int stream_poll_now(int fd, short wanted)
{
    /* macOS reports a hang-up only if something is asked for. */
    struct pollfd descriptor = {fd, (short)(wanted | POLLHUP), 0};
    return poll(&descriptor, 1, 0) > 0 ? descriptor.revents : 0;
}

static void note_errno(struct stream *stream)
{
    if (errno != EAGAIN && errno != EINTR && !stream->error)
        stream->error = errno;
}

bool stream_read(struct stream *stream, struct span *bytes)
{
    /* A shorter read would leave the end of the last one behind, which may be a password. */
    memory_wipe(stream->received, stream->received_size);
    ssize_t size = read(stream->fd, stream->received, sizeof stream->received);
    stream->received_size = size > 0 ? (size_t)size : 0;
    *bytes = (struct span){stream->received, stream->received_size};
    if (size > 0)
        return true;
    if (size < 0)
        note_errno(stream);
    /* A terminal reads nothing both when idle and when unplugged. */
    else if (stream->is_socket || stream_poll_now(stream->fd, 0))
        return false;
    return !stream->error;
}

void stream_flush(struct stream *stream)
{
    struct span bytes = buffer_span(&stream->unsent);
    if (bytes.size == 0)
        return;
    ssize_t size = stream->is_socket ? send(stream->fd, bytes.data, bytes.size, MSG_NOSIGNAL)
                                     : write(stream->fd, bytes.data, bytes.size);
    if (size < 0)
        note_errno(stream);
    else
        buffer_drop_front(&stream->unsent, (size_t)size);
    /* It may have held a password. */
    if (stream->error || stream->unsent.size == 0)
        buffer_wipe(&stream->unsent);
}

bool stream_write(struct stream *stream, struct span bytes)
{
    if (!stream_is_open(stream) || stream->error)
        return false;
    stream_flush(stream);
    if (stream->unsent.size >= UNSENT_LIMIT)
        return false;
    buffer_add(&stream->unsent, bytes);
    stream_flush(stream);
    return !stream->error;
}

void stream_drain(struct stream *stream, usec deadline)
{
    stream_flush(stream);
    while (stream->unsent.size > 0 && clock_now() < deadline) {
        struct pollfd descriptor = {stream->fd, POLLOUT, 0};
        if (poll(&descriptor, 1, clock_poll_timeout(deadline)) > 0 && descriptor.revents != POLLOUT)
            return;
        stream_flush(stream);
    }
}
