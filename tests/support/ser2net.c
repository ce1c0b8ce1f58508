#include "support/ser2net.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/text.h"
#include "support/peers.h"
#include "support/testing.h"

static const char *find_program(void)
{
    static const char *const places[] = {"/usr/sbin/ser2net", "/usr/local/sbin/ser2net",
                                         "/usr/bin/ser2net"};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (access(places[i], X_OK) == 0)
            return places[i];
    }
    return NULL;
}

/* Asks the system, because a trial connection would occupy the bridge. */
static void await_listening(uint16_t port)
{
    char entry[32];
    text_format(entry, sizeof entry, ":%04X 00000000:0000 0A", port);
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!strstr(file_text("/proc/net/tcp"), entry)) {
        assert_true(clock_now() < deadline);
        poll(NULL, 0, 20);
    }
}

struct ser2net ser2net_start(const char *device, unsigned baud, bool speaks_telnet)
{
    struct ser2net bridge = {0};
    const char *program = find_program();
    if (!program) {
        skip();
        return bridge;
    }
    close(loopback_bind(&bridge.port));
    char config[512];
    text_format(config, sizeof config,
                "connection: &projector\n"
                "  accepter: %stcp,ipv4,127.0.0.1,%u\n"
                "  connector: serialdev(nouucplock),%s,%un81,local\n",
                speaks_telnet ? "telnet(rfc2217)," : "", bridge.port, device, baud);
    const char *path = scratch_file("ser2net.yaml", span_of(config));
    bridge.pid = fork();
    assert_true(bridge.pid >= 0);
    if (bridge.pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        /* Keeps it from calling the system's Avahi daemon. */
        setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
        execl(program, program, "-n", "-c", path, (char *)NULL);
        _exit(127);
    }
    await_listening(bridge.port);
    return bridge;
}

void ser2net_stop(struct ser2net *bridge)
{
    if (bridge->pid > 0)
        child_end(bridge->pid);
    bridge->pid = 0;
}
