/* Replies and requests of any bytes at any time: past a tracker, and to the engine. */
#include "fuzz/traffic.h"

#include <stdlib.h>

#include "base/text.h"
#include "fuzz/checks.h"
#include "fuzz/draw.h"
#include "fuzz/targets.h"
#include "model/request.h"
#include "output/trace_text.h"
#include "session/tap_login.h"

enum {
    MAX_STEPS = 60
};

/* Random bytes alone would seldom get past the first byte of a reply. */
static void damage(struct buffer *bytes, struct span *input)
{
    if (!draw_bool(input))
        return;
    struct buffer old = *bytes;
    size_t at = draw_number(input, old.size + 1);
    size_t lost = draw_number(input, 8);
    *bytes = (struct buffer){0};
    buffer_add(bytes, span_head(buffer_span(&old), at));
    buffer_add(bytes, draw_bytes(input));
    buffer_add(bytes, span_after(buffer_span(&old), at + lost));
    buffer_free(&old);
}

static void draw_request(struct buffer *bytes, struct span *input, const struct model *model)
{
    if (model->example_count > 0) {
        const struct example *example = &model->examples[draw_number(input, model->example_count)];
        buffer_add(bytes, example->bytes);
        buffer_add(bytes, example->is_whole ? span_of("") : draw_bytes(input));
    }
    model->framing.kind->wrap(&model->framing, WIRE_REQUEST, bytes);
    damage(bytes, input);
}

/* A tracker that follows somebody else's traffic. */
struct monitor {
    struct tracker *tracker;
    struct login_filter *filter; /* NULL unless it stands in a tap */
    struct projector *projector;
    struct buffer replies;
    usec now;
    size_t passed;   /* bytes */
    size_t recorded; /* likewise */
};

static void count_record(void *context, const struct record *record)
{
    struct monitor *monitor = context;
    check_record(NULL, record);
    monitor->recorded += record->bytes.size;
}

static void pass(struct monitor *monitor, enum wire_side side, struct span bytes)
{
    monitor->passed += bytes.size;
    if (monitor->filter)
        login_filter_bytes(monitor->filter, side, bytes, monitor->now);
    else
        tracker_bytes(monitor->tracker, side, bytes, monitor->now);
    if (side == WIRE_REQUEST)
        projector_receive(monitor->projector, bytes, monitor->now, &monitor->replies);
}

static void let_time_pass(struct monitor *monitor, usec delay)
{
    monitor->now += delay;
    if (monitor->filter) {
        login_filter_tick(monitor->filter, monitor->now);
        assert_true(login_filter_deadline(monitor->filter) > monitor->now);
    }
    tracker_tick(monitor->tracker, monitor->now);
    assert_true(tracker_deadline(monitor->tracker) > monitor->now);
}

static void change_link(struct monitor *monitor, struct span *input)
{
    static const enum link_event_kind kinds[] = {LINK_UP, LINK_CLOSED, LINK_DOWN};
    struct link_event event = {
        .kind = kinds[draw_number(input, COUNT_OF(kinds))], .time = monitor->now, .text = ""};
    if (monitor->filter)
        login_filter_reset(monitor->filter);
    tracker_link_event(monitor->tracker, &event);
}

static void monitor_step(struct monitor *monitor, struct span *input)
{
    struct buffer request = {0};
    size_t step = draw_number(input, 8);
    if (step < 2) {
        draw_request(&request, input, tracker_state(monitor->tracker)->model);
        pass(monitor, WIRE_REQUEST, buffer_span(&request));
    } else if (step < 4) {
        damage(&monitor->replies, input);
        pass(monitor, WIRE_REPLY, buffer_span(&monitor->replies));
        buffer_clear(&monitor->replies);
    } else if (step < 6) {
        pass(monitor, step == 4 ? WIRE_REQUEST : WIRE_REPLY, draw_bytes(input));
    } else if (step == 6) {
        let_time_pass(monitor, draw_delay(input));
    } else {
        change_link(monitor, input);
    }
    buffer_free(&request);
}

void fuzz_tracker(struct span input)
{
    const struct model *model = draw_model(&input);
    struct monitor monitor = {.now = SECOND};
    monitor.tracker = trace_tracker_new(model, count_record, &monitor);
    monitor.filter = draw_bool(&input) ? tap_login_filter_new(monitor.tracker) : NULL;
    monitor.projector = projector_new(model, POWER_ON, 1, monitor.now);
    for (size_t i = 0; i < MAX_STEPS && input.size > 0; i++)
        monitor_step(&monitor, &input);
    tracker_flush(monitor.tracker);
    check_state(tracker_state(monitor.tracker), monitor.now);
    /* The mask of a login hides its length too. */
    if (monitor.filter)
        login_filter_free(monitor.filter);
    else
        assert_int_equal(monitor.recorded, monitor.passed);
    tracker_free(monitor.tracker);
    projector_free(monitor.projector);
    buffer_free(&monitor.replies);
}

static void on_record(struct rig *rig, const struct record *record)
{
    check_record(rig, record);
}

static void on_result(struct rig *rig, const struct order_result *result)
{
    struct buffer text = {0};
    (void)rig;
    outcome_describe(&text, result);
    check_printable(buffer_text(&text));
    buffer_free(&text);
}

struct rig *traffic_rig(const struct model *model, enum power start, bool is_read_only)
{
    struct rig *rig = is_read_only ? rig_new_read_only(model) : rig_new(model, start);
    rig->logging = LOG_NOTHING;
    rig->on_record = on_record;
    rig->on_result = on_result;
    return rig;
}

static bool draw_value(struct value *value, struct span *input, const struct control *control)
{
    char text[32] = "1234";
    struct error error;
    const char *word = text;
    if (control->kind == KIND_RANGE)
        text_format(text, sizeof text, "%ld", draw_bool(input) ? control->min : control->max);
    else if (control->choice_count > 0)
        word = control->choices[draw_number(input, control->choice_count)].word;
    return value_parse(value, control, word, &error);
}

bool traffic_order(struct order *order, struct span *input, const struct control *control,
                   bool is_write)
{
    if (!control || !(is_write ? control_is_writable(control) : control_is_readable(control)))
        return false;
    *order = is_write ? order_write(control, NULL) : order_read(control);
    return !is_write || control_is_pressed(control) || draw_value(&order->value, input, control);
}

static void submit(struct rig *rig, struct span *input)
{
    struct buffer raw = {0};
    struct order order;
    size_t kind = draw_number(input, 4);
    if (kind == 0) {
        draw_request(&raw, input, rig->model);
        order = order_raw(buffer_span(&raw));
    }
    if (raw.size > 0 ||
        (kind > 0 && traffic_order(&order, input, draw_control(input, rig->model), kind > 1))) {
        order.is_agreed = draw_bool(input);
        order.waits_for_warm_up = draw_bool(input);
        rig_submit(rig, order);
    }
    buffer_free(&raw);
}

static void carry_badly(struct rig *rig, enum wire_side side, struct span bytes)
{
    struct span *input = rig->context;
    struct buffer carried = {0};
    buffer_add(&carried, bytes);
    if (side == WIRE_REPLY)
        damage(&carried, input);
    rig_put(rig, side, buffer_span(&carried),
            RIG_LATENCY + (side == WIRE_REPLY ? draw_delay(input) / 8 : 0));
    buffer_free(&carried);
}

static void engine_step(struct rig *rig, struct span *input)
{
    size_t step = draw_number(input, 12);
    if (step < 4)
        submit(rig, input);
    else if (step == 4)
        rig_put(rig, WIRE_REPLY, draw_bytes(input), 0);
    else if (step == 5)
        engine_set_polling(rig->engine, draw_bool(input));
    else if (step == 6)
        rig_link_event(rig, rig->is_down ? LINK_UP : draw_bool(input) ? LINK_DOWN : LINK_CLOSED);
    else if (step == 7)
        engine_cancel(rig->engine, draw_number(input, rig->last_id + 1));
    else if (step == 8)
        rig->is_silent = !rig->is_silent;
    else if (step == 9)
        rig->echoes = !rig->echoes;
    rig_run(rig, step > 9 ? draw_delay(input) / 8 : 0);
}

static void demand_read(struct rig *rig, struct span request)
{
    const struct command *command = request_decode(rig->model, request, NULL);
    bool clears_line = request_payload(rig->model, request).size == 0;
    assert_true(clears_line || (command && command->kind == COMMAND_READ));
}

void fuzz_engine(struct span input)
{
    const struct model *model = draw_model(&input);
    size_t start = draw_number(&input, POWER_COOLING + 2);
    bool is_read_only = start > POWER_COOLING;
    struct rig *rig = traffic_rig(model, is_read_only ? POWER_ON : (enum power)start, is_read_only);
    rig->context = &input;
    rig->carry = carry_badly;
    rig->on_request = is_read_only ? demand_read : NULL;
    for (size_t i = 0; i < MAX_STEPS && input.size > 0; i++)
        engine_step(rig, &input);

    /* Each order ends, and the rig sees that none ends twice. */
    if (rig->is_down)
        rig_link_event(rig, LINK_UP);
    engine_set_polling(rig->engine, false);
    for (uint64_t id = 1; id <= rig->last_id; id++)
        rig_await(rig, id);
    check_state(rig->state, rig->now);
}
