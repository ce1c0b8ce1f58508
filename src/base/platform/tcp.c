/* TCP options that differ between systems. */
#include "base/platform.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

void platform_hasten_keepalive(int fd)
{
#ifdef __linux__
    const int idle_seconds = 5;
    const int interval_seconds = 1;
    const int limit_ms = 10000;
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &idle_seconds, sizeof idle_seconds);
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &interval_seconds, sizeof interval_seconds);
    setsockopt(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &limit_ms, sizeof limit_ms);
#elif defined(__APPLE__)
    const int idle_seconds = 5;
    const int interval_seconds = 1;
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPALIVE, &idle_seconds, sizeof idle_seconds);
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &interval_seconds, sizeof interval_seconds);
#else
    (void)fd;
#endif
}

short platform_peer_closed_event(void)
{
#ifdef POLLRDHUP
    return POLLRDHUP;
#else
    return 0;
#endif
}
