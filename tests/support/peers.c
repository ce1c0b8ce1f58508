#include "support/peers.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buffer.h"
#include "support/testing.h"

struct pty pty_make(void)
{
    struct pty pty = {.master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
    assert_true(pty.master >= 0);
    assert_int_equal(grantpt(pty.master), 0);
    assert_int_equal(unlockpt(pty.master), 0);
    assert_int_equal(ptsname_r(pty.master, pty.path, sizeof pty.path), 0);
    return pty;
}

static struct sockaddr_in loopback(uint16_t port)
{
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

int loopback_bind(uint16_t *port)
{
    struct sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(fd, (struct sockaddr *)&address, size), 0);
    assert_int_equal(getsockname(fd, (struct sockaddr *)&address, &size), 0);
    *port = ntohs(address.sin_port);
    return fd;
}

int loopback_connect(uint16_t port)
{
    struct sockaddr_in address = loopback(port);
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(connect(fd, (struct sockaddr *)&address, sizeof address), 0);
    return fd;
}

void peer_send(int fd, struct span bytes)
{
    assert_int_equal(write(fd, bytes.data, bytes.size), bytes.size);
}

bool peer_is_ready(int fd, short events, usec wait)
{
    struct pollfd descriptor = {fd, events, 0};
    return poll(&descriptor, 1, (int)usec_to_ms(wait)) > 0;
}

void peer_expect(int fd, struct span expected)
{
    struct buffer got = {0};
    uint8_t byte = 0;
    while (got.size < expected.size && peer_is_ready(fd, POLLIN, TEST_TIMEOUT) &&
           read(fd, &byte, 1) == 1)
        buffer_add_byte(&got, byte);
    assert_bytes(buffer_span(&got), expected);
    buffer_free(&got);
}

void peer_expect_end(int fd)
{
    uint8_t byte = 0;
    assert_true(peer_is_ready(fd, POLLIN, TEST_TIMEOUT));
    assert_true(read(fd, &byte, 1) <= 0);
}

void child_end(pid_t child)
{
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
}
