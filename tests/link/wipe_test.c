/* No password and no digest is left in memory that a link gives back. */
#include "support/link_probe.h"

#include <malloc.h>
#include <string.h>

#include "link/login/challenge.h"
#include "link/login/filter.h"

#define PASSWORD "Tr0ub4dor"

void __real_free(void *memory);
void __wrap_free(void *memory);

static unsigned leaks;

static bool holds(void *memory, const char *secret)
{
    return *secret && memmem(memory, malloc_usable_size(memory), secret, strlen(secret));
}

/* A nonce has 32 hex digits at most, and is followed by a line end. */
static bool holds_digest(void *memory)
{
    struct span bytes = {memory, malloc_usable_size(memory)};
    for (size_t i = 0; i < bytes.size; i++) {
        size_t size = login_count_hex(span_after(bytes, i));
        i += size;
        if (size > HASH_MD5 || (size == HASH_MD5 && i < bytes.size && bytes.data[i] != '\r'))
            return true;
    }
    return false;
}

void __wrap_free(void *memory)
{
    leaks += memory && (holds(memory, PASSWORD) || holds_digest(memory));
    __real_free(memory);
}

static void a_closed_link_leaves_no_secret(void **state)
{
    (void)state;
    const enum login_kind logins[] = {LOGIN_PJLINK,    LOGIN_MITSUBISHI, LOGIN_PROMPT, LOGIN_EPSON,
                                      LOGIN_PANASONIC, LOGIN_SONY,       LOGIN_HITACHI};
    for (size_t i = 0; i < COUNT_OF(logins); i++) {
        struct probe server = {0};
        struct probe client = {0};
        probe_listen(&server, "tcp://:0", logins[i], PASSWORD);
        probe_open(&client, ADDRESS_TEXT(link_address(server.link)), logins[i], PASSWORD);
        client.partner = &server;
        server.partner = &client;
        probe_expect(&client, "U");
        assert_true(link_write(client.link, BYTES("%1POWR ?\r")));
        probe_expect_data(&server, BYTES("%1POWR ?\r"));
        probe_close(&client);
        probe_close(&server);
        assert_int_equal(leaks, 0);
    }
}

static void ignore_event(void *context, const struct link_event *event)
{
    (void)context;
    (void)event;
}

static void ignore_bytes(void *context, enum wire_side side, struct span bytes, usec now)
{
    (void)context;
    (void)side;
    (void)bytes;
    (void)now;
}

static void a_login_that_a_tap_saw_leaves_no_secret(void **state)
{
    (void)state;
    struct login_filter *filter =
        login_filter_new(&(struct link_config){.login = LOGIN_PROMPT},
                         &(struct login_filter_outputs){ignore_event, ignore_bytes, NULL});
    leaks = 0;
    login_filter_bytes(filter, WIRE_REPLY, BYTES("PASSWORD:"), 0);
    login_filter_bytes(filter, WIRE_REQUEST, BYTES(PASSWORD "\r"), 0);
    login_filter_free(filter);
    assert_int_equal(leaks, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_closed_link_leaves_no_secret),
        cmocka_unit_test(a_login_that_a_tap_saw_leaves_no_secret),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
