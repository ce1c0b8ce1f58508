#include "support/stand_in.h"

#include <fcntl.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/text.h"
#include "base/wakeup.h"
#include "support/peers.h"
#include "support/testing.h"

enum {
    MAX_RULES = 512,
    IDLE_MS = 200,
};

struct stand_in {
    struct stand_in_plan plan;
    char port[96];
    int listener; /* -1 on a pseudo-terminal */
    int slave;
    int peer;
    unsigned uses[MAX_RULES];
    unsigned replies; /* on this connection */
    _Atomic usec replied_at;
    struct buffer heard;
    struct buffer line;
    struct wakeup stop;
    pthread_t thread;
};

static struct arena kept;

static void hang_up(struct stand_in *unit)
{
    if (unit->peer >= 0)
        close(unit->peer);
    unit->peer = -1;
}

static void say(struct stand_in *unit, const char *text)
{
    size_t size = strcspn(text, HANG_UP);
    ssize_t sent = unit->plan.host ? send(unit->peer, text, size, MSG_NOSIGNAL)
                                   : write(unit->peer, text, size);
    if (sent < 0 || text[size])
        hang_up(unit);
}

static const char *reply_to(struct stand_in *unit, const char *line)
{
    const struct mock_rule *rules = unit->plan.rules;
    for (size_t i = 0; rules && i < MAX_RULES && rules[i].request; i++) {
        if (strcmp(rules[i].request, line) == 0 &&
            (rules[i].times == 0 || unit->uses[i]++ < rules[i].times))
            return rules[i].reply;
    }
    return unit->plan.otherwise;
}

static void take_line(struct stand_in *unit)
{
    bool is_deaf = unit->plan.habit == GOES_DEAF_AFTER_ONE && unit->replies > 0;
    const char *reply = is_deaf ? NULL : reply_to(unit, buffer_text(&unit->line));
    buffer_clear(&unit->line);
    if (!reply)
        return;
    poll(NULL, 0, (int)unit->plan.delay_ms);
    unit->replied_at = clock_now();
    for (; unit->plan.byte_gap_ms > 0 && reply[0] && reply[1]; reply++) {
        say(unit, (const char[]){reply[0], '\0'});
        poll(NULL, 0, (int)unit->plan.byte_gap_ms);
    }
    say(unit, reply);
    unit->replies++;
    if (unit->plan.habit == CLOSES_AFTER_ONE)
        hang_up(unit);
}

static bool has_other_speed(const struct stand_in *unit)
{
    struct termios line;
    return unit->plan.speed && tcgetattr(unit->slave, &line) == 0 &&
           cfgetospeed(&line) != unit->plan.speed;
}

static void take_byte(struct stand_in *unit)
{
    char byte[2] = "";
    if (read(unit->peer, byte, 1) != 1) {
        hang_up(unit);
        return;
    }
    if (unit->plan.echoes)
        say(unit, byte);
    const char *understood = has_other_speed(unit) ? "#" : byte;
    buffer_add_text(&unit->heard, understood);
    buffer_add_text(&unit->line, understood);
    if (*understood == '\r')
        take_line(unit);
}

static void take_peer(struct stand_in *unit)
{
    unit->peer = accept(unit->listener, NULL, NULL);
    descriptor_prepare(unit->peer);
    unit->replies = 0;
    buffer_clear(&unit->line);
    buffer_add_byte(&unit->heard, '|');
    if (unit->plan.greeting)
        say(unit, unit->plan.greeting);
}

static void *serve(void *context)
{
    struct stand_in *unit = context;
    for (;;) {
        bool has_peer = unit->peer >= 0;
        struct pollfd sources[] = {{has_peer ? unit->peer : unit->listener, POLLIN, 0},
                                   {unit->stop.read_fd, POLLIN, 0}};
        int patience = has_peer && unit->plan.habit == CLOSES_WHEN_IDLE ? IDLE_MS : -1;
        if (poll(sources, COUNT_OF(sources), patience) == 0)
            hang_up(unit);
        else if (!sources[0].revents)
            return NULL;
        else
            (has_peer ? take_byte : take_peer)(unit);
    }
}

static bool listen_on(struct stand_in *unit, const char *host, uint16_t port)
{
    const struct addrinfo hints = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
    struct addrinfo *place = NULL;
    char service[16];
    int yes = 1;
    text_format(service, sizeof service, "%u", port);
    if (getaddrinfo(host, service, &hints, &place) != 0)
        return false;
    unit->listener = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool ok = setsockopt(unit->listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
              bind(unit->listener, place->ai_addr, place->ai_addrlen) == 0 &&
              listen(unit->listener, SOMAXCONN) == 0 &&
              getsockname(unit->listener, place->ai_addr, &place->ai_addrlen) == 0 &&
              getnameinfo(place->ai_addr, place->ai_addrlen, NULL, 0, service, sizeof service,
                          NI_NUMERICSERV) == 0;
    bool is_ipv6 = place->ai_family == AF_INET6;
    text_format(unit->port, sizeof unit->port, "tcp://%s%s%s:%s", is_ipv6 ? "[" : "", host,
                is_ipv6 ? "]" : "", service);
    freeaddrinfo(place);
    return ok;
}

static void open_pty(struct stand_in *unit)
{
    struct pty pty = pty_make();
    unit->peer = pty.master;
    unit->slave = open(pty.path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    text_copy(unit->port, sizeof unit->port, pty.path);
    buffer_add_text(&unit->line, unit->plan.half_line ? unit->plan.half_line : "");
    buffer_add(&unit->heard, buffer_span(&unit->line));
}

struct stand_in *stand_in_start(const struct stand_in_plan *plan)
{
    struct stand_in *unit = arena_array(&kept, 1, sizeof *unit);
    *unit = (struct stand_in){.plan = *plan, .listener = -1, .slave = -1, .peer = -1};
    if (!plan->host) {
        open_pty(unit);
    } else if (!listen_on(unit, plan->host, plan->port)) {
        assert_contains(plan->host, ":");
        skip();
    }
    wakeup_open(&unit->stop);
    unit->thread = thread_start(serve, unit);
    return unit;
}

const char *stand_in_port(const struct stand_in *unit)
{
    return unit->port;
}

usec stand_in_replied_at(const struct stand_in *unit)
{
    return unit->replied_at;
}

const char *stand_in_stop(struct stand_in *unit)
{
    wakeup_signal(&unit->stop);
    pthread_join(unit->thread, NULL);
    wakeup_close(&unit->stop);
    hang_up(unit);
    close(unit->plan.host ? unit->listener : unit->slave);
    buffer_free(&unit->line);
    return arena_adopt(&kept, buffer_release(&unit->heard));
}
