/* An adapter that is pulled, comes back or is swapped for another, in tmux. */
#include "support/testing.h"

#include <unistd.h>

#include "support/mock.h"
#include "support/screen.h"

#define WITH_ADAPTERS TOP_BUILDDIR "/projcon_with_adapters"
#define OFFER "A different adapter has appeared"

struct adapter {
    const char *name;
    const char *serial_number;
    struct mock *unit;
};

/* `input` is the unit's answer when asked for its input; NULL for none. */
static struct adapter plug(const char *name, const char *serial_number, const char *input)
{
    struct mock *unit = MOCK({"00vST\r", "00vST2\r", 0}, {"00vP\r", "00vP1\r", 0},
                             {"00vI\r", input ? input : "00vI:N\r", 0});
    unlink(scratch_path(name));
    unlink(scratch_path(serial_number));
    assert_int_equal(symlink(mock_path(unit), scratch_path(serial_number)), 0);
    assert_int_equal(symlink(serial_number, scratch_path(name)), 0);
    return (struct adapter){name, serial_number, unit};
}

/* Returns all that went through it. */
static const char *pull(struct adapter adapter)
{
    unlink(scratch_path(adapter.name));
    unlink(scratch_path(adapter.serial_number));
    return mock_stop(adapter.unit);
}

static void start(const char *const *arguments)
{
    screen_start((struct window){.program = WITH_ADAPTERS}, arguments);
}

static void a_different_adapter_is_offered_and_opened_only_when_asked(void **state)
{
    (void)state;
    struct adapter first = plug("ttyUSB0", "A1", "00vId1\r");
    struct adapter bystander = plug("ttyUSB1", "X9", NULL);
    start(ARGS("-m", "WL6700U", "--read-only", "-b", "4800", "--capture", "swap.log", "./ttyUSB0"));
    screen_await("Input   DVI");
    screen_enter(":note before");
    screen_await("# before");
    pull(first);
    screen_await("Reconnecting");

    struct adapter second = plug("ttyUSB0", "B2", NULL);
    assert_contains(screen_await_row(OFFER " on ./ttyUSB0", "Acme UART"), "B2");
    screen_await("Ctrl-O Use ttyUSB0");
    assert_string_equal(pull(second), "");
    assert_lacks(screen_await("Reconnecting"), "Use tty");

    struct adapter third = plug("ttyUSB2", "C3", NULL);
    screen_await("Ctrl-O Use ttyUSB2");
    KEYS("C-o");
    const char *screen = screen_await_row("./ttyUSB2 4800 8N1", "link ok");
    assert_contains(screen, "READ-ONLY");
    assert_lacks(screen, OFFER);
    assert_lacks(screen, "Input   DVI");
    assert_lacks(screen, "?DVI");
    assert_contains(file_await(scratch_path("swap.log"), "00vI:N"), "00vId1");
    screen_resize(80, 100);
    screen_await("# before");
    screen_quit();
    assert_contains(pull(third), "00vI\r");
    assert_string_equal(pull(bystander), "");
}

static void an_adapter_is_offered_when_the_given_one_never_came(void **state)
{
    (void)state;
    start(ARGS("-m", "WL6700U", "./ttyUSB0"));
    screen_await("link down");
    struct adapter other = plug("ttyUSB1", "B2", NULL);
    screen_click("Use ttyUSB1", 0);
    screen_await_row("./ttyUSB1", "link ok");
    screen_quit();
    pull(other);
}

static void the_offer_and_a_complaint_go_when_the_adapter_returns(void **state)
{
    (void)state;
    struct adapter first = plug("ttyUSB0", "A1", "00vId1\r");
    start(ARGS("-m", "WL6700U", "./ttyUSB0"));
    screen_await("link ok");
    pull(first);
    screen_await("link down");
    struct adapter other = plug("ttyUSB0", "B2", NULL);
    screen_await(OFFER);
    KEYS("F2", "m");
    screen_await(" ! menu: not sent");
    first = plug("ttyUSB1", "A1", "00vId1\r");
    const char *screen = screen_await_row("./ttyUSB1", "link ok");
    assert_lacks(screen, "\n ! menu: not sent");
    assert_lacks(screen, "Use tty");
    screen_quit();
    assert_lacks(pull(first), "00r54");
    assert_string_equal(pull(other), "");
}

static void the_port_list_tells_why_an_adapter_has_no_port(void **state)
{
    (void)state;
    screen_start(
        (struct window){.program = WITH_ADAPTERS, .variables = {"PORTS_ADVICE=brltty has it"}},
        ARGS("--read-only"));
    assert_lacks(screen_await("brltty has it"), "Plug the adapter in");
    screen_quit();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_different_adapter_is_offered_and_opened_only_when_asked),
        cmocka_unit_test(an_adapter_is_offered_when_the_given_one_never_came),
        cmocka_unit_test(the_offer_and_a_complaint_go_when_the_adapter_returns),
        cmocka_unit_test(the_port_list_tells_why_an_adapter_has_no_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
