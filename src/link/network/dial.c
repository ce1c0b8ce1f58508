#include "link/network/dial.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "link/network/socket.h"

#define ADDRESS_LIFE (10 * SECOND)
#define NO_ADDRESS_LIFE (600 * MILLISECOND)

void dial_init(struct dial *dial, const struct address *address)
{
    *dial = (struct dial){.address = address, .fd = -1};
    lookup_now(&dial->endpoints, address, AI_NUMERICHOST);
    dial->fresh_until = dial->endpoints.count > 0 ? NEVER : LONG_AGO;
}

void dial_start(struct dial *dial, usec now, usec timeout)
{
    /* A look-up that outlasted the last try still counts, so threads do not pile up. */
    if (!dial->lookup && now >= dial->fresh_until)
        dial->lookup = lookup_start(dial->address);
    dial->next = 0;
    dial->cause = 0;
    dial->timeout = timeout;
    dial->give_up_at = now + timeout;
    dial->deadline = dial->give_up_at;
}

size_t dial_descriptor(const struct dial *dial, struct pollfd *descriptor)
{
    *descriptor = dial->lookup ? (struct pollfd){dial->lookup->wakeup.read_fd, POLLIN, 0}
                               : (struct pollfd){dial->fd, POLLOUT, 0};
    return 1;
}

static bool take_answer(struct dial *dial, usec now)
{
    if (!atomic_load(&dial->lookup->answered))
        return false;
    dial->endpoints = dial->lookup->endpoints;
    lookup_release(dial->lookup);
    dial->lookup = NULL;
    dial->fresh_until = now + (dial->endpoints.count > 0 ? ADDRESS_LIFE : NO_ADDRESS_LIFE);
    dial->give_up_at = now + dial->timeout;
    return true;
}

static void abandon_socket(struct dial *dial, int cause)
{
    /* A refusal from one address says more than silence from another. */
    if (dial->cause != ECONNREFUSED)
        dial->cause = cause;
    if (dial->fd >= 0)
        close(dial->fd);
    dial->fd = -1;
}

static void try_next_address(struct dial *dial, usec now)
{
    usec untried = (usec)(dial->endpoints.count - dial->next);
    const struct endpoint *endpoint = &dial->endpoints.items[dial->next++];
    dial->deadline = now + (dial->give_up_at - now) / untried;
    dial->fd = socket_new(endpoint);
    if (dial->fd < 0 ||
        (connect(dial->fd, (const struct sockaddr *)&endpoint->address, endpoint->size) != 0 &&
         errno != EINPROGRESS && errno != EINTR))
        abandon_socket(dial, errno);
}

/* When we dial a closed port of this computer, the system may pick that same port for our end. The
 * socket is then connected to itself. */
static bool is_joined_to_itself(int fd)
{
    struct endpoint near = {.size = sizeof near.address};
    struct endpoint far = near;
    return getsockname(fd, (struct sockaddr *)&near.address, &near.size) == 0 &&
           getpeername(fd, (struct sockaddr *)&far.address, &far.size) == 0 &&
           memcmp(&near.address, &far.address, near.size) == 0;
}

/* 0, EINPROGRESS, or why it failed. */
static int socket_outcome(const struct dial *dial, usec now)
{
    int cause = 0;
    socklen_t size = sizeof cause;
    if (!stream_poll_now(dial->fd, POLLOUT))
        return now < dial->deadline ? EINPROGRESS : ETIMEDOUT;
    if (getsockopt(dial->fd, SOL_SOCKET, SO_ERROR, &cause, &size) != 0)
        return errno;
    /* These two mean that it did connect; the next read reports the close. */
    if (cause == ECONNRESET || cause == EPIPE)
        return 0;
    return cause == 0 && is_joined_to_itself(dial->fd) ? ECONNREFUSED : cause;
}

/* Gives the connected socket to `stream`. Its address is the first to try next time. */
static void hand_over(struct dial *dial, struct stream *stream)
{
    struct endpoint *items = dial->endpoints.items;
    struct endpoint worked = items[dial->next - 1];
    items[dial->next - 1] = items[0];
    items[0] = worked;
    socket_attach(stream, dial->fd);
    dial->fd = -1;
    dial->has_connected = true;
}

static void explain(const struct dial *dial, struct link_failure *failure)
{
    const char *place = ADDRESS_TEXT(dial->address);
    if (dial->lookup)
        link_fail(failure, LINK_UNREACHABLE,
                  "no name server answers for %s; check the network, or give the IP address",
                  dial->address->name);
    else if (dial->endpoints.count == 0)
        link_fail(failure, LINK_MISSING,
                  "cannot find the host %s (%s); check its name, or give the IP address",
                  dial->address->name, gai_strerror(dial->endpoints.status));
    else if (dial->cause == ECONNREFUSED && dial->has_connected)
        link_fail(failure, LINK_REFUSED,
                  "%s refused the connection, though it took one earlier; it may be switched off, "
                  "restarting, or busy with another program",
                  place);
    else if (dial->cause == ECONNREFUSED)
        link_fail(failure, LINK_REFUSED,
                  "%s refused the connection; check the port number, and that network control is "
                  "switched on",
                  place);
    else
        link_fail(failure, LINK_UNREACHABLE,
                  "%s does not answer (%s); check the address, the cable, and that the projector's "
                  "network stays on in standby",
                  place, strerror(dial->cause));
}

static enum dial_result try_addresses(struct dial *dial, usec now)
{
    while (dial->fd >= 0 || dial->next < dial->endpoints.count) {
        if (dial->fd < 0) {
            try_next_address(dial, now);
            continue;
        }
        int cause = socket_outcome(dial, now);
        if (cause == 0 || cause == EINPROGRESS)
            return cause == 0 ? DIAL_CONNECTED : DIAL_PENDING;
        abandon_socket(dial, cause);
    }
    return DIAL_FAILED;
}

enum dial_result dial_continue(struct dial *dial, usec now, struct stream *stream,
                               struct link_failure *failure)
{
    enum dial_result result = now < dial->deadline ? DIAL_PENDING : DIAL_FAILED;
    if (!dial->lookup || take_answer(dial, now))
        result = try_addresses(dial, now);
    if (result == DIAL_CONNECTED)
        hand_over(dial, stream);
    else if (result == DIAL_FAILED)
        explain(dial, failure);
    return result;
}

void dial_free(struct dial *dial)
{
    if (dial->lookup)
        lookup_release(dial->lookup);
    abandon_socket(dial, 0);
}
