#include "support/link_probe.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "link/serial/termios_setup.h"

#define MOMENT (50 * MILLISECOND)

static struct probe listener;
static struct probe client;

static int tear_down(void **state)
{
    (void)state;
    probe_close(&client);
    probe_close(&listener);
    return 0;
}

static int open_pty(void)
{
    return open(link_address(listener.link)->name, O_RDWR | O_NOCTTY);
}

static int call(void)
{
    return loopback_connect(link_address(listener.link)->port);
}

static void connect_client(enum login_kind login, const char *password)
{
    probe_open(&client, ADDRESS_TEXT(link_address(listener.link)), login, password);
    client.partner = &listener;
    listener.partner = &client;
}

static void exchange_with(int peer, struct span bytes)
{
    peer_send(peer, bytes);
    probe_expect_data(&listener, bytes);
    assert_true(link_write(listener.link, bytes));
    peer_expect(peer, bytes);
}

static void exchange_with_client(void)
{
    assert_true(link_write(client.link, BYTES("request\r")));
    probe_expect_data(&listener, BYTES("request\r"));
    assert_true(link_write(listener.link, BYTES("reply=1\r")));
    probe_expect_data(&client, BYTES("reply=1\r"));
}

static void a_pty_outlives_its_peers_and_keeps_their_bytes_apart(void **state)
{
    (void)state;
    probe_listen(&listener, "pty", LOGIN_PJLINK, NULL);
    probe_expect(&listener, "U");
    for (int i = 0; i < 3; i++) {
        assert_true(link_write(listener.link, BYTES("to nobody")));
        probe_expect_calm(&listener, MOMENT);
        int peer = open_pty();
        assert_true(link_write(listener.link, BYTES("unasked")));
        peer_expect(peer, BYTES("unasked"));
        exchange_with(peer, every_byte());
        assert_true(link_write(listener.link, BYTES("never read")));
        peer_send(peer, BYTES("last words"));
        close(peer);
        probe_expect_data(&listener, BYTES("last words"));
        probe_expect_calm(&listener, MOMENT);
    }
}

static void a_pty_tells_the_speed_of_its_peer(void **state)
{
    (void)state;
    struct error error;
    probe_listen(&listener, "pty", LOGIN_NONE, NULL);
    assert_int_equal(link_peer_baud(listener.link), 9600);
    connect_client(LOGIN_NONE, NULL);
    probe_expect(&client, "U");
    exchange_with_client();
    assert_true(
        link_set_line(client.link, &(struct line_settings){300, 8, PARITY_NONE, 1}, &error));
    assert_int_equal(link_peer_baud(listener.link), 300);
    assert_int_equal(link_peer_baud(client.link), 0);
}

static void a_device_is_opened_at_once_or_not_at_all(void **state)
{
    (void)state;
    struct pty pty = pty_make();
    struct error error;
    probe_listen(&listener, pty.path, LOGIN_PJLINK, NULL);
    probe_expect(&listener, "U");
    exchange_with(pty.master, every_byte());

    struct link_config config = probe_config(LOGIN_NONE, NULL);
    config.address = *link_address(listener.link);
    assert_null(link_listen(&config, &error));
    assert_contains(error.message, "is in use by");
    close(pty.master);
}

static void tcp_serves_one_peer_at_a_time(void **state)
{
    (void)state;
    probe_listen(&listener, "tcp://:0", LOGIN_NONE, NULL);
    assert_string_equal(link_address(listener.link)->name, "127.0.0.1");
    assert_false(link_write(listener.link, BYTES("to nobody")));
    int first = call();
    probe_expect(&listener, "U");
    int second = call();
    peer_send(second, BYTES("waiting"));
    exchange_with(first, every_byte());
    probe_expect_calm(&listener, MOMENT);
    close(first);
    probe_expect(&listener, "CU");
    probe_expect_data(&listener, BYTES("waiting"));

    assert_true(link_write(listener.link, BYTES("goodbye")));
    link_redial(listener.link);
    assert_false(link_write(listener.link, BYTES("too late")));
    probe_expect(&listener, "C");
    peer_expect(second, BYTES("goodbye"));
    peer_expect_end(second);
    close(second);
}

static void a_port_is_taken_while_in_use_and_free_right_after(void **state)
{
    (void)state;
    struct link_config config = probe_config(LOGIN_NONE, NULL);
    struct error error;
    probe_listen(&listener, "tcp://:0", LOGIN_NONE, NULL);
    config.address = *link_address(listener.link);
    assert_null(link_listen(&config, &error));
    assert_contains(error.message, "cannot listen on tcp://127.0.0.1:");
    int peer = call();
    probe_expect(&listener, "U");
    probe_close(&listener);
    close(peer);
    probe_listen(&listener, ADDRESS_TEXT(&config.address), LOGIN_NONE, NULL);
}

static void a_peer_that_has_finished_sending_is_still_answered(void **state)
{
    (void)state;
    probe_listen(&listener, "tcp://:0", LOGIN_NONE, NULL);
    int peer = call();
    peer_send(peer, BYTES("00vP\r"));
    shutdown(peer, SHUT_WR);
    probe_expect_data(&listener, BYTES("00vP\r"));
    probe_expect(&listener, "U");
    probe_expect_calm(&listener, MOMENT);
    assert_true(link_write(listener.link, BYTES("00vP1\r")));
    peer_expect(peer, BYTES("00vP1\r"));
    probe_expect(&listener, "C");
    peer_expect_end(peer);
    close(peer);
}

static void ipv6_works(void **state)
{
    (void)state;
    struct link_config config = probe_config(LOGIN_NONE, NULL);
    struct error error;
    assert_true(address_parse_side(&config.address, "tcp://[::1]:0", &error));
    listener.link = link_listen(&config, &error);
    if (!listener.link)
        skip();
    connect_client(LOGIN_NONE, NULL);
    probe_expect(&client, "U");
    exchange_with_client();
}

/* A login that fails may do so before the first request or after it. */
static void expect_login_to_fail(enum link_problem problem)
{
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!span_has(buffer_span(&client.story), 'D') && clock_now() < deadline) {
        link_write(client.link, BYTES("request\r"));
        probe_step(&client, deadline);
    }
    assert_int_equal(client.problem, problem);
    assert_int_equal(link_deadline(client.link), NEVER);
    probe_expect_data(&listener, BYTES(""));
    buffer_clear(&client.story);
}

static void each_login_waits_for_the_right_password(void **state)
{
    for (enum login_kind kind = LOGIN_PJLINK; kind < LOGIN_KIND_COUNT; kind++) {
        if (kind == LOGIN_OPENING)
            continue;
        probe_listen(&listener, "tcp://:0", kind, "sesame");
        connect_client(kind, NULL);
        expect_login_to_fail(LINK_NEEDS_PASSWORD);
        for (int i = 0; i < 2; i++) {
            link_set_password(client.link, "barley");
            expect_login_to_fail(LINK_WRONG_PASSWORD);
        }
        link_set_password(client.link, "sesame");
        probe_expect(&client, "U");
        exchange_with_client();
        exchange_with_client();
        link_redial(listener.link);
        probe_expect(&client, "CU");
        exchange_with_client();

        const struct buffer *seen[] = {&client.setup_sent, &client.setup_received, &client.texts,
                                       &listener.setup_received, &listener.texts};
        for (size_t i = 0; i < COUNT_OF(seen); i++) {
            assert_lacks(buffer_text(seen[i]), "sesame");
            assert_lacks(buffer_text(seen[i]), "barley");
        }
        tear_down(state);
    }
}

#define TEST(name) cmocka_unit_test_teardown(name, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_pty_outlives_its_peers_and_keeps_their_bytes_apart),
        TEST(a_pty_tells_the_speed_of_its_peer),
        TEST(a_device_is_opened_at_once_or_not_at_all),
        TEST(tcp_serves_one_peer_at_a_time),
        TEST(a_port_is_taken_while_in_use_and_free_right_after),
        TEST(a_peer_that_has_finished_sending_is_still_answered),
        TEST(ipv6_works),
        TEST(each_login_waits_for_the_right_password),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
