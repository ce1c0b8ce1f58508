/* The order and the times of detection on a serial line, on a virtual clock. The linker puts this
 * file's clock and link in place of the real ones. */
#include <string.h>

#include "detect/detector.h"
#include "model/models.h"
#include "model/request.h"
#include "sim/projector.h"
#include "support/shipped.h"

#define NEC_PROBE BYTES("\x00\xBF\x00\x00\x01\x02\xC2")
#define HITACHI_PROBE BYTES("\xBE\xEF\x03\x06\x00\x19\xD3\x02\x00\x00\x60\x00\x00")
#define VIEWSONIC_PROBE BYTES("\x07\x14\x00\x05\x00\x34\x00\x00\x11\x00\x5E")

struct unit {
    const struct model *model; /* is simulated; NULL for none */
    unsigned baud;             /* 0 for the model's default */
    usec delay;
    struct span junk; /* what each request draws where the model does not hear it */
    bool echoes;
};

struct message {
    usec at;
    unsigned baud;
    struct span bytes;
};

struct messages {
    struct message *items;
    size_t count;
};

static usec now;
static struct {
    struct unit unit;
    struct projector *projector;
    struct line_settings line;
    bool is_up;
    struct messages sent;
    struct messages replies;
    size_t delivered;
    struct detector detector;
} bench;

static void add(struct messages *list, usec at, struct span bytes)
{
    struct arena *arena = &bench.detector.arena;
    struct message message = {at, bench.line.baud, arena_span(arena, bytes)};
    if (bytes.size > 0)
        *ARENA_PUSH(arena, list->items, list->count) = message;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
usec __wrap_clock_now(void)
{
    return now;
}

int __wrap_clock_poll_timeout(usec deadline)
{
    now = usec_max(now, deadline);
    return 0;
}

struct link *__wrap_link_open(const struct link_config *config)
{
    bench.line = config->line;
    return NULL;
}

void __wrap_link_close(struct link *link)
{
    (void)link;
}

size_t __wrap_link_descriptors(const struct link *link, struct pollfd *descriptors)
{
    (void)link, (void)descriptors;
    return 0;
}

usec __wrap_link_deadline(const struct link *link)
{
    (void)link;
    if (!bench.is_up)
        return now;
    return bench.delivered < bench.replies.count ? bench.replies.items[bench.delivered].at : NEVER;
}

void __wrap_link_service(struct link *link, link_handler *handler, void *context)
{
    if (!bench.is_up)
        handler(context, &(struct link_event){.kind = LINK_UP, .time = now, .text = ""});
    bench.is_up = true;
    while (__wrap_link_deadline(link) <= now) {
        const struct message *reply = &bench.replies.items[bench.delivered++];
        struct span bytes = reply->baud == bench.line.baud ? reply->bytes : BYTES("\xF8\x80");
        handler(context,
                &(struct link_event){.kind = LINK_DATA, .time = now, .bytes = bytes, .text = ""});
    }
}

bool __wrap_link_write(struct link *link, struct span bytes)
{
    (void)link;
    const struct unit *unit = &bench.unit;
    usec arrives_at = now + line_duration(&bench.line, bytes.size);
    LOCAL_BUFFER(reply);
    add(&bench.sent, now, bytes);
    if (unit->echoes)
        add(&bench.replies, arrives_at, bytes);
    if (unit->model && bench.line.baud == unit->baud &&
        line_is_same_shape(&bench.line, &unit->model->line)) {
        projector_receive(bench.projector, bytes, arrives_at, &reply);
    } else {
        if (unit->model)
            projector_receive(bench.projector, BYTES("\xE6\x98"), arrives_at, &reply);
        buffer_clear(&reply);
        buffer_add(&reply, unit->junk);
    }
    add(&bench.replies, arrives_at + unit->delay + line_duration(&bench.line, reply.size),
        buffer_span(&reply));
    return true;
}

bool __wrap_link_set_line(struct link *link, const struct line_settings *line, struct error *error)
{
    (void)link, (void)error;
    bench.line = *line;
    return true;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void ignore_progress(void *context, const char *text, size_t done, size_t total)
{
    (void)context, (void)text, (void)done, (void)total;
}

static void clear_bench(void)
{
    detector_free(&bench.detector);
    if (bench.projector)
        projector_free(bench.projector);
    memset(&bench, 0, sizeof bench);
}

/* Returns the family that was found, or "none". `now` is then the time that it took. */
static const char *detect(struct unit unit)
{
    static struct arena kept;
    static struct candidates all;
    if (all.count == 0)
        all = candidates_make(&kept, shipped_models(), models_count(shipped_models()),
                              &(struct overrides){0}, false);
    clear_bench();
    now = 0;
    unit.delay = unit.delay ? unit.delay : 30 * MILLISECOND;
    if (unit.model) {
        unit.baud = unit.baud ? unit.baud : unit.model->bauds[0];
        bench.projector = projector_new(unit.model, POWER_STANDBY, 1, 0);
    }
    bench.unit = unit;
    bench.detector =
        (struct detector){.progress = ignore_progress, .cancel_fd = -1, .candidates = all};
    detector_run(&bench.detector, &(struct link_config){0},
                 (struct address){.kind = ADDRESS_DEVICE});
    return bench.detector.finding.model ? bench.detector.finding.model->family : "none";
}

#define DETECT(...) detect((struct unit){__VA_ARGS__})

/* Found, in time, and the next request from anyone is answered. */
static void assert_found(struct unit unit, usec limit)
{
    const char *family = detect(unit);
    struct candidates others = bench.detector.finding.others;
    bool is_named = strcmp(family, unit.model->family) == 0;
    for (size_t i = 0; i < others.count; i++)
        is_named |= strcmp(others.items[i].model->id, unit.model->id) == 0;
    if (!is_named || now > limit)
        fail_msg("%s at %u: %s after %ld ms", unit.model->id, bench.unit.baud, family,
                 usec_to_ms(now));
    assert_int_equal(bench.detector.finding.link.line.baud, bench.unit.baud);
    struct frame probe;
    LOCAL_BUFFER(reply);
    LOCAL_BUFFER(again);
    request_encode(&probe, unit.model, unit.model->probe, NULL, NULL, NULL);
    projector_receive(bench.projector, frame_span(&probe), now, &reply);
    projector_receive(bench.projector, frame_span(&probe), now + SECOND, &again);
    assert_true(reply.size > 0);
    assert_bytes(buffer_span(&reply), buffer_span(&again));
}

static bool is_serial(const struct model *model)
{
    return model->probe && !model->is_network_only;
}

static void each_model_is_found_at_each_of_its_rates(void **state)
{
    (void)state;
    for (const struct model *const *model = shipped_models(); *model; model++) {
        for (size_t i = 0; is_serial(*model) && i < (*model)->baud_count; i++)
            assert_found((struct unit){*model, .baud = (*model)->bauds[i]},
                         (i == 0 ? 15 : 35) * SECOND);
    }
}

static void junk_an_echo_or_a_slow_unit_keeps_the_times(void **state)
{
    (void)state;
    for (const struct model *const *model = shipped_models(); *model; model++) {
        if (!is_serial(*model))
            continue;
        assert_found((struct unit){*model, .junk = BYTES("\x15\xF8\x1D\x00")}, 15 * SECOND);
        assert_found((struct unit){*model, .echoes = true}, 15 * SECOND);
        assert_found((struct unit){*model, .delay = 400 * MILLISECOND}, 15 * SECOND);
    }
}

static void the_first_release_is_as_quick_and_reaches_as_far(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, XL6600U, SANYO, TILDE};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        assert_found((struct unit){.model = models[i]}, 5 * SECOND);
        assert_found((struct unit){models[i], .junk = BYTES("\xF8\x80")}, 5 * SECOND);
        assert_found((struct unit){models[i], .baud = 1200}, 35 * SECOND);
        assert_found((struct unit){models[i], .delay = 2500 * MILLISECOND}, 60 * SECOND);
    }
    assert_found((struct unit){NEC, .baud = 19200}, 15 * SECOND);
    assert_found((struct unit){NEC, .baud = 9600}, 15 * SECOND);
}

static void a_dead_line_is_given_up_in_time(void **state)
{
    (void)state;
    assert_string_equal(DETECT(.model = NULL), "none");
    assert_in_range(now, 0, 35 * SECOND);
    assert_int_equal(bench.detector.failure.problem, PROBLEM_SILENT);
    assert_bytes(bench.sent.items[bench.sent.count - 1].bytes, BYTES("~qP\r"));
    assert_true(bench.detector.untried_count > 0);
    for (size_t i = 0; i < bench.detector.untried_count; i++)
        assert_int_equal(bench.detector.untried[i].parity, PARITY_EVEN);
    assert_string_equal(DETECT(.echoes = true), "none");
    assert_in_range(now, 0, 35 * SECOND);
    assert_int_equal(bench.detector.failure.problem, PROBLEM_LOOPBACK);
}

static void nec_is_asked_first_and_last_and_given_its_time(void **state)
{
    (void)state;
    usec asked_at = 0;
    size_t risky_count = 0;
    DETECT(.model = NULL);
    const struct message *sent = bench.sent.items;
    for (size_t i = 0; i + 1 < bench.sent.count; i++) {
        bool opens = i == 0 || sent[i].baud != sent[i - 1].baud;
        if (span_equal(sent[i].bytes, NEC_PROBE) && opens)
            asked_at = sent[i].at;
        else if (opens)
            asked_at = NEVER;
        if (!span_equal(sent[i].bytes, HITACHI_PROBE) && sent[i].bytes.data[0] != 0x02)
            continue;
        risky_count++;
        assert_true(sent[i].at - SECOND >= asked_at);
        size_t last = i;
        while (last < bench.sent.count && !span_equal(sent[last].bytes, NEC_PROBE))
            last++;
        assert_true(last < bench.sent.count && sent[last].baud == sent[i].baud);
    }
    assert_true(risky_count > 0);
}

static void a_viewsonic_is_confirmed_by_its_power_alone(void **state)
{
    (void)state;
    assert_string_equal(DETECT(.model = VIEWSONIC), "viewsonic");
    for (size_t i = 0; i < bench.sent.count; i++) {
        if (request_decode(VIEWSONIC, bench.sent.items[i].bytes, NULL))
            assert_bytes(bench.sent.items[i].bytes, VIEWSONIC_PROBE);
    }
}

static void a_reply_that_anything_may_give_names_no_make(void **state)
{
    (void)state;
    const struct span replies[] = {BYTES("F\r"),
                                   BYTES("P\r"),
                                   BYTES("ERR\r"),
                                   BYTES("\x15"),
                                   BYTES("\x06"),
                                   BYTES("\x1D"),
                                   BYTES("\xF8\x1D\x00\x00"),
                                   BYTES("\x1D\x01\x00\xE6"),
                                   BYTES("\0\0\0\0\0\0")};
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        assert_string_equal(DETECT(.junk = replies[i]), "none");
        assert_in_range(now, 0, 35 * SECOND);
    }
}

static void a_makes_own_refusal_names_it(void **state)
{
    (void)state;
    const struct {
        struct span reply;
        const char *family;
    } cases[] = {{BYTES("ERR\r:"), "epson"},
                 {BYTES("*Block item#\r\n"), "benq"},
                 {BYTES("\002ER401\003"), "panasonic"},
                 {BYTES("Optoma_PJ> F\r"), "optoma"},
                 {BYTES("err_cmd\r\n"), "sony"},
                 {BYTES("\x1C\x00\x00"), "hitachi"},
                 {BYTES("\x00\x14\x00\x00\x00\x14"), "viewsonic"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(DETECT(.junk = cases[i].reply), cases[i].family);
        assert_true(bench.detector.finding.refusal.size > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_model_is_found_at_each_of_its_rates),
        cmocka_unit_test(junk_an_echo_or_a_slow_unit_keeps_the_times),
        cmocka_unit_test(the_first_release_is_as_quick_and_reaches_as_far),
        cmocka_unit_test(a_dead_line_is_given_up_in_time),
        cmocka_unit_test(nec_is_asked_first_and_last_and_given_its_time),
        cmocka_unit_test(a_viewsonic_is_confirmed_by_its_power_alone),
        cmocka_unit_test(a_reply_that_anything_may_give_names_no_make),
        cmocka_unit_test(a_makes_own_refusal_names_it),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    clear_bench();
    return failures;
}
