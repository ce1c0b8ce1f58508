#include "engine/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "output/trace_layout.h"
#include "output/trace_text.h"

#define MAX_ORDER (600 * SECOND)

static struct rig *current;

void rig_put(struct rig *rig, enum wire_side side, struct span bytes, usec delay)
{
    if (bytes.size == 0)
        return;
    struct parcel *parcel = xcalloc(1, sizeof *parcel);
    struct parcel **place = &rig->on_the_way[side];
    parcel->at = rig->now + delay;
    frame_set(&parcel->bytes, bytes);
    for (; *place; place = &(*place)->next)
        parcel->at = usec_max(parcel->at, (*place)->at);
    *place = parcel;
}

static void carry(struct rig *rig, enum wire_side side, struct span bytes)
{
    if (rig->carry)
        rig->carry(rig, side, bytes);
    else
        rig_put(rig, side, bytes, RIG_LATENCY);
}

static bool on_write(void *context, struct span bytes)
{
    struct rig *rig = context;
    assert_false(rig->is_down);
    buffer_add(&rig->wire, bytes);
    if (rig->echoes)
        rig_put(rig, WIRE_REPLY, bytes, MILLISECOND);
    carry(rig, WIRE_REQUEST, bytes);
    return true;
}

static void on_redial(void *context)
{
    struct rig *rig = context;
    rig->redials++;
}

static void on_release(void *context)
{
    struct rig *rig = context;
    rig->is_down = true;
}

static void on_finished(void *context, const struct order_result *result, const struct state *state)
{
    struct rig *rig = context;
    struct order_result *kept = &rig->results[result->id % RIG_KEPT_RESULTS];
    assert_int_not_equal(kept->id, result->id);
    *kept = *result;
    outcome_word_cause(kept, state);
    if (rig->on_result)
        rig->on_result(rig, kept);
}

static void on_record(void *context, const struct record *record)
{
    struct rig *rig = context;
    if (rig->logging == LOG_ALL || (rig->logging == LOG_NEWS && !record->is_routine))
        layout_print(&rig->trace, &(struct layout){.is_ascii = true, .is_relative = true}, record);
    if (rig->on_record)
        rig->on_record(rig, record);
}

static void drop_parcels(struct rig *rig, enum wire_side side)
{
    for (struct parcel *parcel = NULL; (parcel = rig->on_the_way[side]); free(parcel))
        rig->on_the_way[side] = parcel->next;
}

static void rig_free(struct rig *rig)
{
    drop_parcels(rig, WIRE_REQUEST);
    drop_parcels(rig, WIRE_REPLY);
    engine_free(rig->engine);
    tracker_free(rig->tracker);
    projector_free(rig->projector);
    buffer_free(&rig->wire);
    buffer_free(&rig->trace);
    free(rig);
}

static usec take_power_turn(void *context, usec now)
{
    const struct rig *rig = context;
    return usec_max(now, rig->power_turn_at);
}

static struct rig *make_rig(const struct model *model, enum power start, bool is_read_only)
{
    if (current)
        rig_free(current);
    struct rig *rig = current = xcalloc(1, sizeof *rig);
    struct engine_outputs outputs = {on_write,    on_redial,       on_release,
                                     on_finished, take_power_turn, rig};
    rig->model = model;
    rig->now = 1000 * SECOND;
    rig->tracker = trace_tracker_new(model, on_record, rig);
    rig->state = tracker_state(rig->tracker);
    rig->engine = engine_new(rig->tracker, &outputs, is_read_only);
    rig->projector = projector_new(model, start, 1, rig->now);
    rig_link_event(rig, LINK_UP);
    return rig;
}

struct rig *rig_new(const struct model *model, enum power start)
{
    return make_rig(model, start, false);
}

struct rig *rig_new_read_only(const struct model *model)
{
    return make_rig(model, POWER_ON, true);
}

void rig_rule(struct rig *rig, struct rule rule)
{
    assert_true(rig->rule_count < RIG_MAX_RULES);
    rig->rules[rig->rule_count++] = rule;
}

void rig_link_event(struct rig *rig, enum link_event_kind kind)
{
    rig->is_down = kind != LINK_UP;
    engine_link_event(rig->engine,
                      &(struct link_event){
                          .kind = kind,
                          .time = rig->now,
                          .problem = kind == LINK_DOWN ? LINK_MISSING : LINK_PROBLEM_NONE,
                          .text = kind == LINK_DOWN ? "unplugged" : "",
                      });
}

void rig_meddle(struct rig *rig, const char *request)
{
    struct buffer unheard = {0};
    projector_receive(rig->projector, span_of(request), rig->now, &unheard);
    buffer_free(&unheard);
}

static const struct rule *take_rule(struct rig *rig, struct span request)
{
    for (struct rule *rule = rig->rules; rule < rig->rules + rig->rule_count; rule++) {
        if (!rule->request || !span_equal(span_of(rule->request), request))
            continue;
        if (rule->times > 0 && --rule->times == 0)
            rule->request = NULL;
        return rule;
    }
    return NULL;
}

static void deliver_request(struct rig *rig, struct span request)
{
    struct buffer replies = {0};
    const struct rule *rule = rig->is_silent ? NULL : take_rule(rig, request);
    if (!rig->is_silent && (!rule || rule->reaches_projector))
        projector_receive(rig->projector, request, rig->now, &replies);
    rig->has_heard = true;
    if (rig->on_request)
        rig->on_request(rig, request);
    if (rule)
        rig_put(rig, WIRE_REPLY, rule->reply, RIG_LATENCY + rule->delay);
    else if (replies.size > 0)
        carry(rig, WIRE_REPLY, buffer_span(&replies));
    buffer_free(&replies);
}

static usec arrival(const struct rig *rig, enum wire_side side)
{
    return rig->on_the_way[side] ? rig->on_the_way[side]->at : NEVER;
}

static void deliver(struct rig *rig, enum wire_side side)
{
    while (arrival(rig, side) <= rig->now) {
        struct parcel *parcel = rig->on_the_way[side];
        rig->on_the_way[side] = parcel->next;
        if (side == WIRE_REQUEST)
            deliver_request(rig, frame_span(&parcel->bytes));
        else if (!rig->is_down)
            engine_link_event(rig->engine, &(struct link_event){.kind = LINK_DATA,
                                                                .time = rig->now,
                                                                .bytes = frame_span(&parcel->bytes),
                                                                .text = ""});
        free(parcel);
    }
}

static void reconnect(struct rig *rig)
{
    if (!rig->is_down)
        rig_link_event(rig, LINK_CLOSED);
    rig_link_event(rig, LINK_UP);
}

/* Does what is due now, and returns when something next is. */
static usec step(struct rig *rig)
{
    deliver(rig, WIRE_REQUEST);
    deliver(rig, WIRE_REPLY);
    if (rig->hangs_up && rig->has_heard && !rig->on_the_way[WIRE_REPLY]) {
        rig->has_heard = false;
        reconnect(rig);
    }
    size_t redials = rig->redials;
    usec deadline = engine_run(rig->engine, rig->now);
    assert_true(deadline > rig->now);
    if (redials != rig->redials) {
        reconnect(rig);
        return rig->now;
    }
    return usec_min(deadline, usec_min(arrival(rig, WIRE_REQUEST), arrival(rig, WIRE_REPLY)));
}

void rig_run(struct rig *rig, usec duration)
{
    usec end = rig->now + duration;
    for (usec next = step(rig); next <= end; next = step(rig))
        rig->now = next;
    rig->now = end;
}

struct order rig_order(const struct rig *rig, const char *name, const char *value)
{
    struct order order = order_write(test_control(rig->model, name), NULL);
    struct error error;
    if (value && !value_parse(&order.value, order.control, value, &error))
        fail_msg("%s", error.message);
    return order;
}

uint64_t rig_submit(struct rig *rig, struct order order)
{
    engine_submit(rig->engine, ++rig->last_id, &order, rig->now);
    return rig->last_id;
}

const struct order_result *rig_await(struct rig *rig, uint64_t id)
{
    const struct order_result *result = &rig->results[id % RIG_KEPT_RESULTS];
    usec end = rig->now + MAX_ORDER;
    for (usec next = step(rig); result->id != id; next = step(rig)) {
        if (next > end) {
            fputs(buffer_text(&rig->trace), stderr);
            fail_msg("the order never ended");
        }
        rig->now = next;
    }
    return result;
}

static const struct order_result *call(struct rig *rig, struct order order)
{
    order.waits_for_warm_up = true;
    return rig_await(rig, rig_submit(rig, order));
}

const struct order_result *rig_get(struct rig *rig, const char *name)
{
    return call(rig, order_read(test_control(rig->model, name)));
}

const struct order_result *rig_set(struct rig *rig, const char *name, const char *value)
{
    return call(rig, rig_order(rig, name, value));
}

const struct order_result *rig_send(struct rig *rig, struct span bytes)
{
    return call(rig, order_raw(bytes));
}

const char *rig_shown(const struct rig *rig, const char *name)
{
    const struct value *value = state_value(rig->state, test_control(rig->model, name));
    return value ? value->text : "(unknown)";
}

const char *rig_held(struct rig *rig, const char *name)
{
    const struct value *value =
        projector_value(rig->projector, test_control(rig->model, name), rig->now);
    return value ? value->text : "(unknown)";
}

size_t rig_times_sent(const struct rig *rig, const char *request)
{
    return occurrences(buffer_text(&rig->wire), request);
}

void assert_outcome(const struct order_result *result, enum outcome outcome,
                    const char *reason_part)
{
    if (result->outcome != outcome || !strstr(result->reason, reason_part))
        fail_msg("got '%s: %s', expected '%s: %s'\n%s", outcome_name(result->outcome),
                 result->reason, outcome_name(outcome), reason_part, buffer_text(&current->trace));
}

void assert_value(const struct order_result *result, const char *text)
{
    assert_outcome(result, OUTCOME_CONFIRMED, "");
    assert_true(result->has_value);
    assert_string_equal(result->value.text, text);
}
