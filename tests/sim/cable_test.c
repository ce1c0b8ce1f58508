/* The simulator's pace, states and faults, on a virtual clock. */
#include "sim/cable.h"

#include <string.h>

#include "model/models.h"
#include "sim/projector.h"
#include "sim/send_queue.h"

#define FAULTS(...) ((const char *const[]){__VA_ARGS__, NULL})

static struct cable *cable;
static usec now;
static usec last_byte_at;
static bool was_hung_up_on;
static struct buffer heard;
static struct error error;

static bool try_start(const struct model *model, enum address_kind kind, const char *state,
                      const char *const *faults)
{
    struct sim_options options = {
        .link = {.address.kind = kind, .line = model->line, .login = model->login},
        .state = state,
        .speed = 1,
        .faults = faults,
    };
    while (faults && faults[options.fault_count])
        options.fault_count++;
    cable_free(cable);
    now = 0;
    was_hung_up_on = false;
    cable = cable_new(model, &options, now, &error);
    if (cable)
        cable_connect(cable, now);
    return cable != NULL;
}

static void start_in(const struct model *model, const char *state, const char *const *faults)
{
    if (!try_start(model, ADDRESS_TCP, state, faults))
        fail_msg("%s", error.message);
}

static void start(const struct model *model, const char *fault)
{
    start_in(model, "on", FAULTS(fault));
}

/* What arrives within `time`. */
static struct span wait_for(usec time)
{
    usec end = now + time;
    buffer_clear(&heard);
    while (cable_deadline(cable) <= end) {
        size_t size = heard.size;
        now = usec_max(now, cable_deadline(cable));
        was_hung_up_on |= !cable_send(cable, now, &heard);
        last_byte_at = heard.size > size ? now : last_byte_at;
    }
    now = end;
    return buffer_span(&heard);
}

static struct span ask(const char *request)
{
    cable_receive(cable, span_of(request), now);
    return wait_for(500 * MILLISECOND);
}

#define SAYS(request, reply) assert_bytes(ask(request), BYTES(reply))

static void bytes_take_their_time_on_the_wire_in_both_directions(void **state)
{
    (void)state;
    start(WL6700U, NULL);
    cable_receive(cable, span_of("00vLE\r"), now);
    assert_bytes(wait_for(18749), BYTES(""));
    assert_bytes(wait_for(1), BYTES("00vLE184330\r"));

    assert_true(try_start(WL6700U, ADDRESS_NEW_PTY, "on", NULL));
    cable_receive(cable, span_of("00vLE\r"), now);
    assert_bytes(wait_for(7290), BYTES(""));
    assert_bytes(wait_for(1), BYTES("0"));
    assert_bytes(wait_for(SECOND), BYTES("0vLE184330\r"));
    /* 18 bytes of 10 bits at 9600 baud. */
    assert_int_equal(last_byte_at, 18750);

    /* A late wake-up does not push the rest back. */
    cable_receive(cable, span_of("00vLE\r"), now);
    buffer_clear(&heard);
    assert_true(cable_send(cable, now + 18750, &heard));
    assert_string_equal(buffer_text(&heard), "00vLE184330\r");
}

static void a_real_port_and_a_network_model_are_not_paced(void **state)
{
    (void)state;
    assert_true(try_start(WL6700U, ADDRESS_DEVICE, "on", NULL));
    SAYS("00vP\r", "00vP1\r");
    assert_int_equal(last_byte_at, 0);
    start(PJLINK, NULL);
    SAYS("%1POWR ?\r", "%1POWR=1\r");
    assert_int_equal(last_byte_at, 0);
}

static void a_flood_of_requests_leaves_a_bounded_backlog(void **state)
{
    (void)state;
    start(WL6700U, NULL);
    for (int i = 0; i < 5000; i++)
        cable_receive(cable, span_of("00vP\r"), now);
    assert_in_range(wait_for(10 * SECOND).size, 1, SEND_QUEUE_CAPACITY);
    SAYS("00vI\r", "00vIr1\r");
}

static void faults_that_reshape_a_reply(void **state)
{
    (void)state;
    start(WL6700U, "pieces");
    cable_receive(cable, span_of("00vP\r"), now);
    assert_bytes(wait_for(45 * MILLISECOND), BYTES("00v"));
    assert_bytes(wait_for(10 * MILLISECOND), BYTES("P1\r"));

    start(WL6700U, "two-in-one");
    cable_receive(cable, span_of("00vP\r"), now);
    assert_bytes(wait_for(cable_deadline(cable)), BYTES("00vP1\r00XY3\r"));

    start_in(WL6700U, "on", FAULTS("strays", "CRLF"));
    SAYS("00vP\r", "\0\xff"
                   "00vP1\r\n");
    start(WL6700U, "unasked");
    SAYS("00vI\r", "00XY3\r00vIr1\r");
    start(SANYO, "echo");
    SAYS("CR1\r", "CR1\r1\r");
    start(SANYO, "no-terminator");
    SAYS("CR3\r", "01250");
}

static void faults_that_spoil_a_value(void **state)
{
    (void)state;
    start(SANYO, "corrupt");
    SAYS("CR3\rCR3\rCR3\rCR3\r", "0125\xe1\r01250\r01250\r0125\xe1\r");
    start(WL6700U, "impossible-value");
    SAYS("00QQ\r00P\r00vP\r", "00QQ+31\r00P+31+31+31\r00vP1\r");
    start(WL6700U, "escapes");
    SAYS("00vP\r00vMDL\r00vP\r", "00vP1\x1b[2J\r00vMDLWL6700U\x1b[2J\r00vP1\r");
}

static void a_unit_may_be_unlike_its_model(void **state)
{
    (void)state;
    start(WL6700U, "unlike-model");
    SAYS("00vST\r00vI\r00CE\r00PP\r00A\r", "00vST9\r00vIr9\r00CE9\r00PP+00\r00A9\r");
    SAYS("00_v1\r00vI\r", "00_v1\r00vIv1\r");
    start(TILDE, "unlike-model");
    SAYS("~qP\r~qB\r~sB120\r~sB70\r~qB\r", "On9\r105\r70\r");
    cable_receive(cable, span_of("~qL\r"), now);
    assert_true(cable_deadline(cable) > now + TILDE->timing.timeout);
}

static void a_late_reply_arrives_with_the_next(void **state)
{
    (void)state;
    start_in(TILDE, "on", FAULTS("late", "brightness=61", "contrast=47"));
    cable_receive(cable, span_of("~qB\r"), now);
    assert_bytes(wait_for(SECOND), BYTES(""));
    SAYS("~qC\r", "61\r47\r");
}

static void faults_of_a_write(void **state)
{
    (void)state;
    start(WL6700U, "ignore-writes");
    SAYS("00QQ+12\r00QQ\r00PSLOCK11111\r", "00QQ+12\r00QQ+00\r00PSLOCK111110\r");
    start(WL6700U, "lost-ack");
    SAYS("00r06\r00VL\r", "00VL17\r");
    start(PJLINK, "value-for-ack");
    SAYS("%1INPT 31\r", "%1INPT=31\r");

    start(WL6700U, NULL);
    SAYS("00_d1\r00vI\r", "00_d1\r00vId1\r");
    start(WL6700U, "deaf-after-input");
    SAYS("00_d1\r00vI\r", "00_d1\r");
    wait_for(9 * SECOND);
    SAYS("00vI\r", "");
    SAYS("00vI\r", "00vId1\r");
}

static void faults_of_the_power_state(void **state)
{
    (void)state;
    start_in(PJLINK, NULL, FAULTS("slow-power", "standby-refusal"));
    SAYS("%1NAME ?\r%1POWR ?\r%1POWR 1\r", "%1NAME=ERR3\r%1POWR=0\r%1POWR=OK\r");
    wait_for(11 * SECOND);
    SAYS("%1POWR ?\r", "%1POWR=0\r");
    SAYS("%1POWR ?\r%1NAME ?\r", "%1POWR=3\r%1NAME=Simulator\r");
}

static void assert_garbage(struct span bytes)
{
    assert_true(bytes.size > 0);
    for (size_t i = 0; i < bytes.size; i++)
        assert_true(!byte_is_printable(bytes.data[i]) && !span_has(span_of("\r\n"), bytes.data[i]));
}

static void faults_of_the_cable(void **state)
{
    (void)state;
    start(WL6700U, "silence");
    SAYS("00vP\r", "");
    start(WL6700U, "loopback");
    SAYS("00vP\rxy", "00vP\rxy");
    start(WL6700U, "garbage");
    assert_garbage(ask("00vP\r"));
    start(WL6700U, "noise");
    assert_garbage(ask("00vP\r"));
    assert_in_range(wait_for(10 * SECOND).size, 9500, 9601);
}

static void faults_of_the_network(void **state)
{
    (void)state;
    start(PJLINK, "close-each");
    SAYS("%1POWR ?\r%1INPT ?\r", "%1POWR=1\r");
    assert_true(was_hung_up_on);

    start(WL6700U, "idle-close");
    SAYS("00vP\r", "00vP1\r");
    SAYS("00vP\r", "00vP1\r");
    assert_false(was_hung_up_on);
    wait_for(500 * MILLISECOND);
    assert_true(was_hung_up_on);

    start(PJLINK, NULL);
    wait_for(30 * SECOND - 1);
    assert_false(was_hung_up_on);
    wait_for(1);
    assert_true(was_hung_up_on);

    start(WL6700U, "telnet");
    SAYS("\xff\xfd", "\xff\xfb\x03\xff\xfb\x01\xff\xfe\x01");
    SAYS("\x03"
         "00v\xff\xf1P\r",
         "00vP1\r");
    start(PJLINK, "login-glitch");
    SAYS("%1POWR ?\r%1POWR ?\r%1POWR ?\r", "%1POWR=1\r%1POWR=1\rPJLINK ERRA\r");
}

static void nothing_is_left_for_the_next_peer(void **state)
{
    (void)state;
    start(WL6700U, NULL);
    cable_receive(cable, span_of("00vP\r00v"), now);
    cable_connect(cable, now);
    SAYS("00vI\r", "00vIr1\r");
}

static void errors_are_raised_by_name(void **state)
{
    (void)state;
    start_in(WL6700U, "on", FAULTS("lamp-expiring", "filter-cover"));
    SAYS("00vER\r00vST\r", "00vER110\r00vST2\r");
    start_in(WL6700U, "fault", NULL);
    SAYS("00vER\r00!\r00vST\r", "00vER800\r00!\r00vST4\r");
    start_in(PJLINK, "on", FAULTS("fan", "filter-warning"));
    SAYS("%1ERST ?\r", "%1ERST=200010\r");
    start_in(SANYO, "on", FAULTS("temperature", "lamp-expired"));
    SAYS("CR0\rCR LAMPREPL\r", "28\r000 1Y\r");
    wait_for(90 * SECOND);
    SAYS("CR0\rC00\rCR0\r", "88\r\x06\r40\r");
}

static void every_error_of_every_model_can_be_raised_alone(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, XL6600U, SANYO, PJLINK, ACME};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        for (size_t j = 0; j < models[i]->error_bit_count; j++) {
            const char *name = models[i]->error_bits[j].name;
            struct sim_options options = {.faults = &name, .fault_count = 1};
            struct faults faults;
            struct projector *projector = faults_set_up(&faults, models[i], &options, 0, &error);
            assert_non_null(projector);
            assert_string_equal(projector_value(projector, models[i]->errors, 0)->text, name);
            projector_free(projector);
        }
    }
}

static void refuses(const struct model *model, const char *state, const char *fault,
                    const char *words)
{
    assert_false(try_start(model, ADDRESS_NEW_PTY, state, FAULTS(fault)));
    assert_contains(error.message, words);
}

static void wrong_options_are_explained(void **state)
{
    (void)state;
    assert_true(try_start(TILDE, ADDRESS_NEW_PTY, "OFF", NULL));
    assert_true(try_start(RAW, ADDRESS_NEW_PTY, "on", NULL));
    refuses(TILDE, "locked", NULL, "no state 'locked'; it has standby, warming, on");
    refuses(RAW, "standby", NULL, "it has on");
    refuses(TILDE, "on", "fan", "no fault 'fan'; give NAME=VALUE or one of pieces, two-in-one");
    refuses(WL6700U, "on", "fans", "lamp-cover, filter-cover, other");
    refuses(WL6700U, "on", "close-each", "needs a network");
    refuses(WL6700U, "on", "brightnes=1", "did you mean 'brightness'?");
    refuses(WL6700U, "on", "brightness=99", "'99' is neither a value of brightness");
    refuses(WL6700U, "on", "power=on", "--state");
    refuses(WL6700U, "on", "menu=1", "holds no value");
    refuses(WL6700U, "on", "password=99", "4 to 8 characters");
}

static void require_in_page(void *context, const char *name, const char *description)
{
    struct buffer cell = {0};
    buffer_printf(&cell, "| `%s` |", name);
    assert_contains(context, buffer_text(&cell));
    assert_true(strlen(description) > 0);
    buffer_free(&cell);
}

static void the_manual_lists_every_state_and_fault(void **state)
{
    (void)state;
    struct buffer page = {0};
    buffer_add_text(&page, file_text(TOP_SRCDIR "/doc/simulator.md"));
    sim_each_state(NULL, require_in_page, page.data);
    sim_each_fault(NULL, require_in_page, page.data);
    buffer_free(&page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bytes_take_their_time_on_the_wire_in_both_directions),
        cmocka_unit_test(a_real_port_and_a_network_model_are_not_paced),
        cmocka_unit_test(a_flood_of_requests_leaves_a_bounded_backlog),
        cmocka_unit_test(faults_that_reshape_a_reply),
        cmocka_unit_test(faults_that_spoil_a_value),
        cmocka_unit_test(a_unit_may_be_unlike_its_model),
        cmocka_unit_test(a_late_reply_arrives_with_the_next),
        cmocka_unit_test(faults_of_a_write),
        cmocka_unit_test(faults_of_the_power_state),
        cmocka_unit_test(faults_of_the_cable),
        cmocka_unit_test(faults_of_the_network),
        cmocka_unit_test(nothing_is_left_for_the_next_peer),
        cmocka_unit_test(errors_are_raised_by_name),
        cmocka_unit_test(every_error_of_every_model_can_be_raised_alone),
        cmocka_unit_test(wrong_options_are_explained),
        cmocka_unit_test(the_manual_lists_every_state_and_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
