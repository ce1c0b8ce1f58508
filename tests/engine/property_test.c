/* The engine against the simulator over a link that misbehaves at random, from a fixed seed.
 *
 * The link splits, delays and loses frames, garbles bytes, adds strays and unasked frames, echoes,
 * and disconnects. A byte that a checksum covers may become any other. Without a checksum no client
 * can detect the following, so they are left out:
 *   - a byte changed, lost or added so that the frame is another valid one (61 to 6, or to 81);
 *   - a byte changed into 00, FF or a line end, which pass for padding or end the frame;
 *   - an unasked frame that is a valid answer to the open question;
 *   - replies that overtake each other, or come more than 30 s late.
 * The projector keeps its settings for each input. Between the storms, each write that is safe to
 * repeat must succeed though one frame is lost or garbled.
 * A second, shorter run has a unit with codes, ranges and delays that the model lacks. What is
 * shown as unknown or unexpected must be what the unit sent, also when the link changes a byte into
 * a printable one, and must cost no other value or write. PROJCON_SEED chooses another seed, and
 * has a failure print the end of the trace. */
#include "engine/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/binary_value.h"
#include "model/other_codes.h"
#include "model/request.h"

#define UNASKED "00XY3"

#define FAIL_WITH_TRACE(rig, ...)                  \
    do {                                           \
        fputs(buffer_text(&(rig)->trace), stderr); \
        fail_msg(__VA_ARGS__);                     \
    } while (0)

enum {
    EXCHANGES = 100000,
    EXCHANGES_UNLIKE_MODEL = 30000,
    EXCHANGES_IN_A_STORM = 2000,
    KEPT_REPORTS = 16,
    MAX_OPEN_ORDERS = 3,
    WRITES_AFTER_A_STORM = 12,
    FRAMES_IN_A_WRITE = 8,
};

/* What the projector held for one control when it was last asked. */
struct reports {
    char texts[KEPT_REPORTS][128];
    usec times[KEPT_REPORTS];
    const struct choice *last_input; /* the one that it was last asked on */
    size_t count;
    size_t misspelled_in; /* the number of that storm */
};

struct open_order {
    uint64_t id; /* 0 for a free place */
    struct order order;
    unsigned sends;
    bool was_held;
    /* The input that it selects, or else is meant for. NULL where no client could know. */
    const struct choice *input;
};

struct world {
    uint64_t random;
    struct faults faults;            /* the projector's */
    const struct control *last_read; /* by the request that is being answered, or NULL */
    size_t storms;
    unsigned fault_percent;
    size_t frames_until_fault; /* for a single fault; 0 for none */
    struct reports *reports;   /* by control index */
    struct open_order orders[MAX_OPEN_ORDERS];
    size_t announcements;
    size_t checked_values;
    size_t checked_unlisted;
    size_t confirmed_writes;
    size_t failed_writes;
    size_t writes_behind_an_input;
};

static size_t below(struct world *world, size_t limit)
{
    world->random = world->random * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(world->random >> 33) % limit;
}

static bool strikes(struct world *world)
{
    return below(world, 100) < world->fault_percent;
}

static usec up_to(struct world *world, usec longest)
{
    return (usec)below(world, (size_t)longest);
}

static const struct choice *held_input(struct rig *rig)
{
    const struct value *input = projector_value(rig->projector, rig->model->input, rig->now);
    return input ? input->choice : NULL;
}

static bool is_kept_per_input(const struct rig *rig, const struct control *control)
{
    return control->is_saved && control != rig->model->input;
}

static bool changes_input(const struct rig *rig, const struct order *order)
{
    const struct control *control = order->control;
    return order->kind == ORDER_WRITE &&
           (control == rig->model->input ||
            (control->effect_count > 0 && control->effects[0].control == rig->model->input));
}

static void note_holding(struct rig *rig, struct open_order *open)
{
    const struct order *order = &open->order;
    const struct value *held = projector_value(rig->projector, order->control, rig->now);
    bool is_on = value_is(&order->value, "on");
    if (held && order->control == rig->model->power)
        open->was_held |= power_is_up(power_of(held)) == is_on;
    else if (held)
        open->was_held |=
            value_equal(held, &order->value) ||
            (open->sends > 0 && value_may_round_to(&order->value, held, order->control));
}

/* What the unit holds, as a client with the model file should show it. Valid until the next call.
 */
static const struct value *reported(struct rig *rig, const struct control *control)
{
    static struct value unlisted;
    const struct value *held = projector_value(rig->projector, control, rig->now);
    LOCAL_BUFFER(code);
    if (!held || (control->role != ROLE_POWER && !control->is_saved) ||
        !value_code_encode(&code, control, WIRE_REPLY, held) ||
        value_code_decode(&unlisted, control, WIRE_REPLY, buffer_span(&code), false) !=
            WIRE_INVALID)
        return held;
    LOCAL_BUFFER(bytes);
    if (control->is_binary && binary_value_encode(&bytes, control, WIRE_REPLY, held, 0))
        binary_value_from_unlisted(&unlisted, control, buffer_span(&bytes));
    else
        value_from_unlisted(&unlisted, control, buffer_span(&code));
    return &unlisted;
}

static void note_report(struct rig *rig, const struct control *control, const struct value *held)
{
    struct world *world = rig->context;
    struct reports *reports = &world->reports[control->index];
    size_t place = (reports->count + KEPT_REPORTS - 1) % KEPT_REPORTS;
    if (reports->count == 0 || !value_is(held, reports->texts[place]))
        place = reports->count++ % KEPT_REPORTS;
    text_copy(reports->texts[place], sizeof reports->texts[place], held ? held->text : "");
    reports->times[place] = rig->now;
    reports->last_input = held_input(rig);
}

/* What has changed goes out with its own prompt, ahead of the reply. */
static void announce(struct rig *rig)
{
    struct world *world = rig->context;
    struct reply reply;
    LOCAL_BUFFER(news);
    if (rig->model->announcement_count == 0)
        return;
    projector_announce(rig->projector, false, rig->now, &news);
    if (news.size == 0)
        return;
    reply_decode(&reply, rig->model, NULL, span_of(""),
                 span_head(buffer_span(&news), news.size - rig->model->grammar.prompt.size));
    for (const struct field *field = reply.fields.items;
         field < reply.fields.items + reply.fields.count; field++) {
        note_report(rig, field->control, &field->value);
        if (field->control->tells_power)
            note_report(rig, rig->model->power, &field->value);
    }
    world->announcements++;
    rig->carry(rig, WIRE_REPLY, buffer_span(&news));
}

static void on_request(struct rig *rig, struct span request)
{
    struct world *world = rig->context;
    const struct command *read = request_decode(rig->model, request, NULL);
    world->last_read = NULL;
    announce(rig);
    world->last_read = read && read->kind == COMMAND_READ ? read->control : NULL;
    for (size_t i = 0; read && i < read->answer_count; i++)
        note_report(rig, read->answers[i].control, reported(rig, read->answers[i].control));
    for (size_t i = 0; i < MAX_OPEN_ORDERS; i++) {
        if (world->orders[i].id && world->orders[i].order.kind == ORDER_WRITE)
            note_holding(rig, &world->orders[i]);
    }
}

static void check_value(struct rig *rig, const struct control *control, const struct value *value)
{
    struct world *world = rig->context;
    const struct reports *reports = &world->reports[control->index];
    usec asked_at = state_reading(rig->state, control)->asked_at;
    world->checked_values++;
    world->checked_unlisted += value->mismatch != MISMATCH_NONE;
    /* Where any text is an answer and replies carry no tag, an unasked frame is a valid one. */
    if (control->type == TYPE_TEXT && !control->reads.items[0].command->is_tagged &&
        value_is(value, UNASKED))
        return;
    for (size_t i = 0; i < KEPT_REPORTS && i < reports->count; i++) {
        if (value_is(value, reports->texts[i]) && reports->times[i] >= asked_at)
            return;
    }
    FAIL_WITH_TRACE(rig, "%s shows '%s', which it did not hold when asked", control->name,
                    value->text);
}

static void on_record(struct rig *rig, const struct record *record)
{
    const struct command *read = tracker_exchange(rig->tracker)->command;
    for (size_t i = 0; record->kind == RECORD_RECEIVED && read && i < read->answer_count; i++) {
        const struct value *value = state_answer(rig->state, read->answers[i].control);
        if (value)
            check_value(rig, read->answers[i].control, value);
    }
}

static void check_shows_no_other_input(struct rig *rig, const struct choice *input)
{
    const struct world *world = rig->context;
    for (size_t i = 0; i < rig->model->control_count; i++) {
        const struct control *control = &rig->model->controls[i];
        if (is_kept_per_input(rig, control) && state_answer(rig->state, control) &&
            world->reports[i].last_input != input)
            FAIL_WITH_TRACE(rig, "%s shows the value of another input", control->name);
    }
}

static void on_result(struct rig *rig, const struct order_result *result)
{
    struct world *world = rig->context;
    struct open_order *open = world->orders;
    while (open->id != result->id)
        open++;
    const struct control *control = open->order.control;
    bool has_target = control->kind == KIND_RANGE || control->kind == KIND_CHOICE;
    /* A stepped slider sends nothing where a read that was under way shows the number. */
    if (result->kind == ORDER_WRITE && control->is_stepped)
        note_holding(rig, open);
    if (result->kind == ORDER_READ && result->has_value && control->type != TYPE_ERRORS)
        check_value(rig, control, &result->value);
    if (result->kind == ORDER_WRITE && result->outcome == OUTCOME_CONFIRMED && has_target &&
        !open->was_held)
        FAIL_WITH_TRACE(rig, "%s=%s was confirmed but not applied", control->name,
                        open->order.value.text);
    if (changes_input(rig, &open->order) && result->outcome == OUTCOME_CONFIRMED && open->input)
        check_shows_no_other_input(rig, open->input);
    world->confirmed_writes += result->kind == ORDER_WRITE && result->outcome == OUTCOME_CONFIRMED;
    world->failed_writes += result->kind == ORDER_WRITE && result->outcome == OUTCOME_NO_ANSWER;
    open->id = 0;
}

static bool asks_for(const struct rig *rig, const struct open_order *open, struct span bytes)
{
    const struct order *order = &open->order;
    struct values others = state_last_values(rig->state);
    if (!open->id || order->kind != ORDER_WRITE)
        return false;
    const struct variants *writes = &order->control->writes;
    for (size_t i = 0; i < writes->count + (writes->fallback != NULL); i++) {
        const struct command *write =
            i < writes->count ? writes->items[i].command : writes->fallback;
        bool may_send =
            write->is_repeatable || write->step != 0 || open->sends <= (write == writes->fallback);
        struct value value = order->value;
        size_t place = 0;
        do {
            struct frame frame;
            if (may_send &&
                request_encode(&frame, rig->model, write, order->control, &value, &others) &&
                span_equal(frame_span(&frame), bytes))
                return true;
        } while (value.choice && other_codes_pick(&value, order->control, place++, &others));
    }
    return false;
}

/* Each write needs an open order, and one that cannot be repeated an order of its own. */
static void check_was_asked_for(struct rig *rig, struct span bytes)
{
    struct world *world = rig->context;
    const struct command *command = request_decode(rig->model, bytes, NULL);
    struct open_order *oldest = NULL;
    bool is_on_its_input = false;
    assert_non_null(command);
    if (command->kind == COMMAND_READ)
        return;
    for (struct open_order *open = world->orders; open < world->orders + MAX_OPEN_ORDERS; open++) {
        if (!asks_for(rig, open, bytes))
            continue;
        oldest = oldest && oldest->id < open->id ? oldest : open;
        is_on_its_input |= !open->input || !held_input(rig) || open->input == held_input(rig);
    }
    if (oldest && is_kept_per_input(rig, command->control) && !is_on_its_input)
        FAIL_WITH_TRACE(rig, "%s was meant for %s, and goes to %s", command->control->name,
                        oldest->input->word, held_input(rig)->word);
    if (oldest)
        oldest->sends++;
    else
        FAIL_WITH_TRACE(rig, "nobody asked for this write of %s, or not twice",
                        command->control->name);
}

/* A byte that no checksum covers becomes one that no reply holds there. In a binary value, there is
 * no such byte. */
static void garble(const struct rig *rig, struct frame *frame)
{
    struct world *world = rig->context;
    const struct framing *framing = &rig->model->framing;
    const struct frame_layout *layout = framing->is_binary ? &framing->layouts[WIRE_REPLY] : NULL;
    bool has_checksum = layout && layout->checksum.size > 0;
    size_t at = below(world, layout && !has_checksum ? 1 : frame->size);
    if (has_checksum && (long)at >= layout->checked_from)
        frame->data[at] ^= (uint8_t)(1 + below(world, 0xFF));
    else
        frame->data[at] = (uint8_t)(0x80 + below(world, 0x40));
}

/* Changes the last byte of a setting's reply into a printable one that no code holds. The same
 * change twice in a row would be believed, so each control gets it once in a storm. */
static void misspell(const struct rig *rig, struct frame *frame)
{
    struct world *world = rig->context;
    const struct control *control = world->last_read;
    if (!control || !control_is_setting(control) ||
        world->reports[control->index].misspelled_in == world->storms)
        return;
    world->reports[control->index].misspelled_in = world->storms;
    frame->data[frame->size - 2 - rig->model->grammar.prompt.size] =
        (uint8_t) "^`{|}"[world->checked_values % 5];
}

static void carry_reply(struct rig *rig, struct frame frame)
{
    struct world *world = rig->context;
    const struct span strays[] = {BYTES("\0"), BYTES("\xFF"), BYTES("\r\n"), BYTES(UNASKED "\r"),
                                  BYTES("\x02LM\xE1")};
    usec delay = strikes(world) ? up_to(world, 8 * SECOND) : up_to(world, 2 * RIG_LATENCY);
    if (strikes(world))
        rig_put(rig, WIRE_REPLY, strays[below(world, COUNT_OF(strays))], up_to(world, delay + 1));
    if (strikes(world))
        garble(rig, &frame);
    else if (world->faults.has[FAULT_UNLIKE_MODEL] && !rig->model->framing.is_binary &&
             strikes(world))
        misspell(rig, &frame);
    for (struct span rest = frame_span(&frame); rest.size > 0;) {
        size_t size = below(world, 4) == 0 ? 1 + below(world, rest.size) : rest.size;
        rig_put(rig, WIRE_REPLY, span_head(rest, size), delay);
        rest = span_after(rest, size);
        delay += up_to(world, strikes(world) ? 2 * SECOND : 40 * MILLISECOND);
    }
}

static void carry(struct rig *rig, enum wire_side side, struct span bytes)
{
    struct world *world = rig->context;
    struct frame frame;
    frame_set(&frame, bytes);
    if (side == WIRE_REQUEST)
        check_was_asked_for(rig, bytes);
    if (world->frames_until_fault > 0 && --world->frames_until_fault == 0) {
        if (side == WIRE_REQUEST || below(world, 2))
            return;
        garble(rig, &frame);
    }
    if (strikes(world))
        return;
    if (side == WIRE_REPLY)
        carry_reply(rig, frame);
    else
        rig_put(rig, side, bytes, strikes(world) ? up_to(world, 2 * SECOND) : RIG_LATENCY);
}

static bool pick_value(struct world *world, const struct control *control, struct value *value)
{
    if (control->kind == KIND_RANGE && !control->has_range) {
        double start = control->sim_value ? control->sim_value->number : 0;
        value_from_number(value, control, start + (double)below(world, 4));
        return true;
    }
    if (control->kind == KIND_RANGE) {
        value_from_number(value, control,
                          (double)control->min +
                              (double)below(world, (size_t)(control->max - control->min + 1)));
        return true;
    }
    if (control->choice_count == 0)
        return control_is_pressed(control);
    /* PJLink lists many inputs, of which a unit has a few of the first. */
    value_from_choice(
        value,
        &control->choices[below(world, control->choice_count < 20 ? control->choice_count : 20)]);
    return value->choice->is_settable;
}

/* On the wire, such a key cannot be told from the toggle or the step that has the same bytes. */
static bool is_key_of_a_setting(const struct model *model, const struct control *control)
{
    struct frame frame;
    return control->kind == KIND_KEY &&
           request_encode(&frame, model, control->writes.items[0].command, NULL, NULL, NULL) &&
           request_decode(model, frame_span(&frame), NULL)->control != control;
}

static struct order pick_order(struct rig *rig)
{
    struct world *world = rig->context;
    for (;;) {
        const struct control *control =
            &rig->model->controls[below(world, rig->model->control_count)];
        control = below(world, 10) == 0 ? rig->model->input : control;
        struct order order = order_write(control, NULL);
        if (control->is_hidden || control->is_dangerous ||
            is_key_of_a_setting(rig->model, control) ||
            (control == rig->model->power && below(world, 8) > 0))
            continue;
        if (below(world, 3) == 0 && control_is_readable(control))
            return order_read(control);
        if (control_is_writable(control) && pick_value(world, control, &order.value))
            return order;
    }
}

/* That of the latest open order to select one, or else the projector's own. */
static const struct choice *meant_input(struct rig *rig, const struct order *order)
{
    struct world *world = rig->context;
    const struct open_order *latest = NULL;
    if (changes_input(rig, order))
        return order->value.choice;
    for (struct open_order *open = world->orders; open < world->orders + MAX_OPEN_ORDERS; open++) {
        if (open->id && changes_input(rig, &open->order) && (!latest || open->id > latest->id))
            latest = open;
    }
    world->writes_behind_an_input +=
        latest && order->kind == ORDER_WRITE && is_kept_per_input(rig, order->control);
    return latest ? latest->input : rig->on_the_way[WIRE_REQUEST] ? NULL : held_input(rig);
}

static void submit(struct rig *rig, struct order order)
{
    struct world *world = rig->context;
    for (struct open_order *open = world->orders; open < world->orders + MAX_OPEN_ORDERS; open++) {
        if (open->id)
            continue;
        order.waits_for_warm_up = below(world, 2);
        const struct choice *input = meant_input(rig, &order);
        *open = (struct open_order){.id = rig->last_id + 1, .order = order, .input = input};
        rig_submit(rig, order);
        return;
    }
}

/* Somebody in the room uses the projector's own remote. */
static void meddle(struct rig *rig)
{
    struct world *world = rig->context;
    struct order order = pick_order(rig);
    struct frame frame = {0};
    LOCAL_BUFFER(unheard);
    for (size_t i = 0; changes_input(rig, &order) && i < MAX_OPEN_ORDERS; i++)
        world->orders[i].input = NULL;
    if (order.kind == ORDER_WRITE &&
        request_encode(&frame, rig->model, order.control->writes.items[0].command, order.control,
                       &order.value, NULL))
        projector_receive(rig->projector, frame_span(&frame), rig->now, &unheard);
}

static void reconnect(struct rig *rig)
{
    struct world *world = rig->context;
    bool is_unplugged = below(world, 2);
    rig_link_event(rig, is_unplugged ? LINK_DOWN : LINK_CLOSED);
    rig_run(rig, up_to(world, is_unplugged ? 3 * SECOND : 50 * MILLISECOND));
    /* It may come back through another adapter. */
    rig->echoes = is_unplugged ? below(world, 4) == 0 && !rig->model->grammar.echoes : rig->echoes;
    rig_link_event(rig, LINK_UP);
}

/* So that a unit which announces this has news between any two requests. */
static void change_signal(struct rig *rig)
{
    const struct control *warnings = model_control(rig->model, "warnings");
    struct error error;
    if (warnings && rig->model->announcement_count > 0)
        assert_true(projector_preset(rig->projector, warnings,
                                     below(rig->context, 2) ? "00000002" : "00000000", &error));
}

static void storm(struct rig *rig)
{
    struct world *world = rig->context;
    size_t end = rig->state->tally.requests + EXCHANGES_IN_A_STORM;
    world->fault_percent = 1 + (unsigned)below(world, 8);
    /* Writes have replaced the unlisted values of the last storm. */
    projector_set_faults(rig->projector, world->faults);
    world->storms++;
    while (rig->state->tally.requests < end) {
        size_t dice = below(world, 100);
        const struct control *watched = pick_order(rig).control;
        if (dice < 60)
            submit(rig, pick_order(rig));
        else if (dice < 70)
            meddle(rig);
        else if (dice < 72)
            reconnect(rig);
        else if (dice < 80)
            engine_watch(rig->engine, &watched, below(world, 2));
        else if (state_power(rig->state) == POWER_STANDBY)
            submit(rig, rig_order(rig, "power", "on"));
        change_signal(rig);
        rig_run(rig, up_to(world, 500 * MILLISECOND));
        /* Enough of the trace to understand a failure. */
        buffer_drop_front(&rig->trace, rig->trace.size > 8000 ? rig->trace.size - 4000 : 0);
        buffer_clear(&rig->wire);
    }
}

static const struct value *find_held(const void *context, const struct control *control)
{
    const struct rig *rig = context;
    return projector_value(rig->projector, control, rig->now);
}

/* A write cannot be made without the other values of its frame. */
static bool shares_an_unlisted_value(struct rig *rig, const struct control *control)
{
    const struct pattern *request = &control->writes.items[0].command->request;
    for (size_t i = 0; i < request->count; i++) {
        const struct control *other = request->tokens[i].control;
        const struct value *value = other && other != control ? reported(rig, other) : NULL;
        if (value && value->mismatch)
            return true;
    }
    return false;
}

static bool must_succeed(struct rig *rig, const struct order *order)
{
    const struct control *control = order->control;
    struct values held = {find_held, rig};
    return order->kind == ORDER_WRITE &&
           (control->writes.items[0].command->is_repeatable || control->is_stepped) &&
           !shares_an_unlisted_value(rig, control) &&
           condition_judge(&control->needs, &held) == TRUTH_YES &&
           condition_judge(&control->only_if, &held) == TRUTH_YES &&
           (!order->value.choice ||
            choice_is_offered(control, order->value.choice, &held) == TRUTH_YES);
}

static void check_succeeds(struct rig *rig, struct order order)
{
    struct world *world = rig->context;
    /* A unit that stays deaf for longer than its model says cannot make up for a lost ack. */
    bool is_spared = world->faults.has[FAULT_UNLIKE_MODEL] && order.control == rig->model->power;
    world->frames_until_fault = is_spared ? 0 : 1 + below(world, FRAMES_IN_A_WRITE);
    submit(rig, order);
    const struct order_result *result = rig_await(rig, rig->last_id);
    world->frames_until_fault = 0;
    const struct value *held = reported(rig, order.control);
    bool was_on_its_step = held && result->cause.kind == BECAUSE_MAY_BE_ROUNDED &&
                           value_may_round_to(&order.value, held, order.control);
    bool can_confirm =
        control_is_readable(order.control) && !(held && held->mismatch) && !was_on_its_step;
    if (result->outcome != (can_confirm ? OUTCOME_CONFIRMED : OUTCOME_SENT))
        FAIL_WITH_TRACE(rig, "%s=%s after one fault: %s: %s", order.control->name, order.value.text,
                        outcome_name(result->outcome), result->reason);
}

static usec quiet_time(const struct world *world)
{
    return (world->faults.has[FAULT_UNLIKE_MODEL] ? 150 : 100) * SECOND;
}

/* After a quiet time, so that no lock-out is running. */
static void check_writes_succeed(struct rig *rig)
{
    const usec past_lockouts = quiet_time(rig->context);
    if (value_is(find_held(rig, rig->model->power), "on") && below(rig->context, 8) == 0) {
        check_succeeds(rig, rig_order(rig, "power", "off"));
        rig_run(rig, past_lockouts);
    }
    if (state_power(rig->state) == POWER_STANDBY) {
        check_succeeds(rig, rig_order(rig, "power", "on"));
        rig_run(rig, past_lockouts);
    }
    for (size_t done = 0; done < WRITES_AFTER_A_STORM;) {
        struct order order = pick_order(rig);
        if (order.control == rig->model->power || !must_succeed(rig, &order))
            continue;
        check_succeeds(rig, order);
        done++;
    }
}

static void check_recovery(struct rig *rig)
{
    struct world *world = rig->context;
    world->fault_percent = 0;
    for (size_t i = 0; i < MAX_OPEN_ORDERS; i++) {
        if (world->orders[i].id)
            rig_await(rig, world->orders[i].id);
    }
    rig_run(rig, quiet_time(world));
    assert_int_equal(rig->state->health, HEALTH_OK);
    const char *names[] = {"power", "input", "lamp-hours", rig->model->errors ? "errors" : "power"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct control *control = test_control(rig->model, names[i]);
        /* The errors are not known while a code that they derive from is not. */
        if (control->type == TYPE_ERRORS && state_unlisted(rig->state, rig->model->power) &&
            control_list_has(&rig->model->error_sources, rig->model->power))
            continue;
        const struct value *held = reported(rig, control);
        if (held ? !value_is(state_answer(rig->state, control), held->text)
                 : state_answer(rig->state, control) != NULL)
            FAIL_WITH_TRACE(rig, "%s did not recover", names[i]);
    }
}

static void check_unit(const struct model *model, bool is_unlike_model)
{
    size_t exchanges = is_unlike_model ? EXCHANGES_UNLIKE_MODEL : EXCHANGES;
    const char *seed = getenv("PROJCON_SEED");
    struct world world = {
        .random = seed ? strtoull(seed, NULL, 10) : 1,
        .faults.has = {[FAULT_PER_INPUT] = true, [FAULT_UNLIKE_MODEL] = is_unlike_model},
        .reports = xcalloc(model->control_count, sizeof *world.reports),
    };
    struct rig *rig = rig_new(model, POWER_ON);
    rig->context = &world;
    rig->carry = carry;
    rig->on_request = on_request;
    rig->on_record = on_record;
    rig->on_result = on_result;
    rig->logging = seed ? LOG_ALL : LOG_NOTHING;
    engine_set_polling(rig->engine, true);
    while (rig->state->tally.requests < exchanges) {
        storm(rig);
        check_recovery(rig);
        check_writes_succeed(rig);
    }
    print_message(
        "%zu exchanges, %zu time-outs, %zu values checked, %zu writes confirmed, %zu unanswered\n",
        rig->state->tally.requests, rig->state->tally.timeouts, world.checked_values,
        world.confirmed_writes, world.failed_writes);
    /* An engine that showed nothing and confirmed nothing would break no rule. */
    assert_true(world.checked_values > exchanges / 3);
    assert_true(world.confirmed_writes > exchanges / 100);
    assert_true(world.failed_writes > exchanges / 10000);
    assert_true(world.writes_behind_an_input > exchanges / 1000 || model == PJLINK);
    assert_true(is_unlike_model ? world.checked_unlisted > 1000 : world.checked_unlisted == 0);
    assert_true(world.announcements > exchanges / 100 || model->announcement_count == 0);
    free(world.reports);
}

static void check_protocol(const struct model *model)
{
    check_unit(model, false);
    check_unit(model, true);
}

static void mitsubishi_holds(void **state)
{
    (void)state;
    check_protocol(WL6700U);
}

static void sanyo_holds(void **state)
{
    (void)state;
    check_protocol(SANYO);
}

static void tilde_holds(void **state)
{
    (void)state;
    check_protocol(TILDE);
}

static void epson_holds(void **state)
{
    (void)state;
    check_protocol(test_model(MODEL_FILE("epson")));
}

static void pjlink_holds(void **state)
{
    (void)state;
    check_protocol(PJLINK);
}

static void nec_holds(void **state)
{
    (void)state;
    check_protocol(NEC);
}

static void hitachi_holds(void **state)
{
    (void)state;
    check_protocol(HITACHI);
}

static void viewsonic_holds(void **state)
{
    (void)state;
    check_protocol(VIEWSONIC);
}

/* An argument such as "nec*" chooses among the tests. */
int main(int argc, char **argv)
{
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mitsubishi_holds), cmocka_unit_test(sanyo_holds),
        cmocka_unit_test(tilde_holds),      cmocka_unit_test(pjlink_holds),
        cmocka_unit_test(epson_holds),      cmocka_unit_test(nec_holds),
        cmocka_unit_test(hitachi_holds),    cmocka_unit_test(viewsonic_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
