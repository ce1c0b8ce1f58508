#include "support/link_probe.h"

#include <netdb.h>
#include <semaphore.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"

#define SOME_RETRIES (600 * MILLISECOND)

static struct probe probe;
static int server;
static uint16_t port;
static sem_t slow_answer;

/* The linker puts these in the way of the link's look-ups, so that no name server is asked. */
int __real_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                       struct addrinfo **list);
int __wrap_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                       struct addrinfo **list);

int __wrap_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                       struct addrinfo **list)
{
    if (hints->ai_flags & AI_NUMERICHOST)
        return __real_getaddrinfo(host, service, hints, list);
    if (strcmp(host, "slow.test") == 0)
        sem_wait(&slow_answer);
    if (strcmp(host, "two.test") != 0)
        return EAI_NONAME;
    /* The first is a socket of ours that is not listening. */
    char refusing[8];
    text_format(refusing, sizeof refusing, "%u", port);
    int status = __real_getaddrinfo("127.0.0.1", refusing, hints, list);
    return status ? status : __real_getaddrinfo("127.0.0.1", service, hints, &(*list)->ai_next);
}

static int set_up(void **state)
{
    (void)state;
    server = loopback_bind(&port);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    probe_close(&probe);
    close(server);
    return 0;
}

static void dial(const char *host, uint16_t number, enum login_kind login, const char *password)
{
    char address[64];
    text_format(address, sizeof address, "%s:%u", host, number);
    probe_open(&probe, address, login, password);
}

static void listen_and_dial(const char *host, enum login_kind login, const char *password)
{
    assert_int_equal(listen(server, 8), 0);
    dial(host, port, login, password);
}

static int take_call(void)
{
    probe_await_readable(&probe, server);
    return accept(server, NULL, NULL);
}

static void a_refusal_is_told_once_and_tried_again(void **state)
{
    (void)state;
    dial("tcp://127.0.0.1", port, LOGIN_NONE, NULL);
    probe_expect_down(&probe, LINK_REFUSED, "refused the connection");
    assert_false(link_write(probe.link, BYTES("lost")));
    probe_expect_calm(&probe, SOME_RETRIES);
    listen(server, 1);
    int peer = take_call();
    probe_expect(&probe, "U");
    assert_true(link_write(probe.link, every_byte()));
    peer_expect(peer, every_byte());
    peer_send(peer, every_byte());
    probe_expect_data(&probe, every_byte());
    close(peer);
}

static void every_address_of_a_name_is_tried(void **state)
{
    (void)state;
    uint16_t open_port = 0;
    int second = loopback_bind(&open_port);
    listen(second, 1);
    dial("tcp://two.test", open_port, LOGIN_NONE, NULL);
    probe_expect(&probe, "U");
    close(second);
}

static void an_unknown_name_is_missing(void **state)
{
    (void)state;
    dial("tcp://unknown.test", port, LOGIN_NONE, NULL);
    probe_expect_down(&probe, LINK_MISSING, "cannot find the host unknown.test");
    probe_expect_calm(&probe, SOME_RETRIES);
}

static void a_slow_look_up_holds_nothing_up(void **state)
{
    (void)state;
    dial("tcp://slow.test", port, LOGIN_NONE, NULL);
    probe_expect_calm(&probe, 50 * MILLISECOND);
    assert_false(link_write(probe.link, BYTES("lost")));
    probe_close(&probe);
    sem_post(&slow_answer);
}

static void a_host_that_does_not_answer_is_given_up_and_found_again(void **state)
{
    (void)state;
    /* A full queue makes the system ignore further calls. */
    listen(server, 0);
    int queued = loopback_connect(port);
    assert_true(peer_is_ready(server, POLLIN, TEST_TIMEOUT));
    dial("tcp://127.0.0.1", port, LOGIN_NONE, NULL);
    probe_expect_down(&probe, LINK_UNREACHABLE, "does not answer");
    close(accept(server, NULL, NULL));
    probe_expect(&probe, "U");
    close(queued);
}

static void a_close_after_each_command_is_normal(void **state)
{
    (void)state;
    listen_and_dial("tcp://127.0.0.1", LOGIN_PJLINK, "JBMIAProjectorLink");
    /* An older unit hangs up on the inquiry, and is not asked again. */
    int first = take_call();
    peer_send(first, BYTES("PJLINK 1 498e4a67\r"));
    shutdown(first, SHUT_WR);
    for (int i = 0; i < 6; i++) {
        int peer = take_call();
        peer_send(peer, BYTES("PJLINK 1 498e4a67\r"));
        probe_expect(&probe, i == 0 ? "U" : "CU");
        assert_true(link_write(probe.link, BYTES("%1POWR ?\r")));
        peer_expect(peer, BYTES("5d8409bc1c3fa39749434aa3a5c38682%1POWR ?\r"));
        peer_send(peer, BYTES("%1POWR=1\r"));
        close(peer);
        probe_expect_data(&probe, BYTES("%1POWR=1\r"));
        probe_expect(&probe, "");
    }
    peer_expect(first, BYTES("PJLINK 2\r"));
    close(first);
}

static void nothing_is_written_into_a_close_that_has_arrived(void **state)
{
    (void)state;
    struct pollfd descriptors[LINK_MAX_DESCRIPTORS];
    listen_and_dial("tcp://127.0.0.1", LOGIN_NONE, NULL);
    int peer = take_call();
    probe_expect(&probe, "U");
    peer_send(peer, BYTES("last\r"));
    close(peer);
    assert_int_equal(link_descriptors(probe.link, descriptors), 1);
    assert_true(peer_is_ready(descriptors[0].fd, POLLRDHUP, TEST_TIMEOUT));
    assert_false(link_write(probe.link, BYTES("lost")));
    probe_expect_data(&probe, BYTES("last\r"));
    probe_expect(&probe, "CU");

    peer = take_call();
    assert_true(link_write(probe.link, BYTES("next")));
    link_redial(probe.link);
    peer_expect(peer, BYTES("next"));
    peer_expect_end(peer);
    probe_expect(&probe, "CU");
    close(peer);
}

static void a_peer_that_keeps_closing_is_down(void **state)
{
    (void)state;
    listen_and_dial("tcp://127.0.0.1", LOGIN_PJLINK, NULL);
    for (int i = 0; i < 5; i++)
        close(take_call());
    probe_expect_down(&probe, LINK_REFUSED, "keeps closing");
    assert_in_range(probe.wakeups, 1, 40);
    int peer = take_call();
    peer_send(peer, BYTES("PJLINK 0\r"));
    probe_expect(&probe, "U");
    close(peer);
}

static void a_bridge_that_says_it_is_in_use_is_down_too(void **state)
{
    (void)state;
    listen_and_dial("tcp://127.0.0.1", LOGIN_NONE, NULL);
    for (int calls = 0; !span_has(buffer_span(&probe.story), 'D'); calls++) {
        assert_in_range(calls, 0, 20);
        int peer = take_call();
        link_write(probe.link, BYTES("00vP\r"));
        peer_send(peer, BYTES("Port already in use\r\n"));
        close(peer);
    }
    assert_int_equal(probe.problem, LINK_REFUSED);
    buffer_clear(&probe.story);
    close(take_call());
    int peer = take_call();
    probe_expect(&probe, "");
    probe_expect(&probe, "U");
    close(peer);
}

static void tcp_points_out_telnet(void **state)
{
    (void)state;
    listen_and_dial("tcp://127.0.0.1", LOGIN_NONE, NULL);
    int peer = take_call();
    peer_send(peer, BYTES("\xff"));
    probe_expect_data(&probe, BYTES("\xff"));
    peer_send(peer, BYTES("\xfb\x03"));
    probe_expect_data(&probe, BYTES("\xfb\x03"));
    probe_expect(&probe, "UW");
    assert_contains(buffer_text(&probe.texts), "use telnet://127.0.0.1:");
    close(peer);
}

static void a_unit_that_may_negotiate_is_answered(void **state)
{
    (void)state;
    struct link_config config = probe_config(LOGIN_NONE, NULL);
    config.address = (struct address){.kind = ADDRESS_TCP, .name = ADDRESS_LOOPBACK, .port = port};
    config.may_negotiate = true;
    assert_int_equal(listen(server, 8), 0);
    probe.link = link_open(&config);
    int peer = take_call();
    peer_send(peer, BYTES("\xff\xfb\x01>\xff\xfd\x03OK\r"));
    probe_expect_data(&probe, BYTES(">OK\r"));
    probe_expect(&probe, "U");
    assert_true(link_write(probe.link, BYTES("a\r")));
    assert_true(link_write(probe.link, BYTES("b")));
    peer_expect(peer, BYTES("\xff\xfe\x01\xff\xfb\x03"
                            "a\rb"));
    close(peer);
}

static void a_login_works_inside_telnet(void **state)
{
    (void)state;
    listen_and_dial("telnet://127.0.0.1", LOGIN_PROMPT, "1234");
    int peer = take_call();
    peer_send(peer, BYTES("\xff\xfe\x00PASSWORD:"));
    while (!strstr(buffer_text(&probe.texts), "the password"))
        probe_step(&probe, NEVER);
    peer_expect(peer, BYTES("\xff\xfb\x00\xff\xfd\x00\xff\xfb\x03\xff\xfd\x03"
                            "1234\r\0"));
    peer_send(peer, BYTES("Hello\r\0\xff\xff"));
    probe_expect_data(&probe, BYTES("\xff"));
    probe_expect(&probe, "U");
    close(peer);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static void a_released_peer_may_serve_another_for_a_while(void **state)
{
    (void)state;
    listen_and_dial("tcp://127.0.0.1", LOGIN_NONE, NULL);
    int peer = take_call();
    probe_expect(&probe, "U");
    link_release(probe.link);
    peer_expect_end(peer);
    close(peer);
    probe_expect_calm(&probe, 50 * MILLISECOND);
    assert_false(peer_is_ready(server, POLLIN, 0));

    shutdown(server, SHUT_RDWR);
    link_redial(probe.link);
    probe_expect_calm(&probe, SOME_RETRIES);
    probe_expect_down(&probe, LINK_REFUSED, "refused the connection, though it took one earlier");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_refusal_is_told_once_and_tried_again),
        TEST(every_address_of_a_name_is_tried),
        TEST(an_unknown_name_is_missing),
        TEST(a_slow_look_up_holds_nothing_up),
        TEST(a_host_that_does_not_answer_is_given_up_and_found_again),
        TEST(a_close_after_each_command_is_normal),
        TEST(nothing_is_written_into_a_close_that_has_arrived),
        TEST(a_peer_that_keeps_closing_is_down),
        TEST(a_bridge_that_says_it_is_in_use_is_down_too),
        TEST(tcp_points_out_telnet),
        TEST(a_unit_that_may_negotiate_is_answered),
        TEST(a_login_works_inside_telnet),
        TEST(a_released_peer_may_serve_another_for_a_while),
    };
    sem_init(&slow_answer, 0, 0);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
