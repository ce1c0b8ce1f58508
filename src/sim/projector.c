#include "sim/projector.h"

#include <stdlib.h>

#include "model/errors.h"
#include "model/request.h"
#include "sim/unit.h"

/* Without a terminator, only a pause can clear a bad request away. */
#define PAUSE_WITHOUT_END (100 * MILLISECOND)

struct projector {
    struct unit unit;
    struct framer framer;
    struct value errors;
};

struct projector *projector_new(const struct model *model, enum power start, double speed, usec now)
{
    struct projector *projector = xcalloc(1, sizeof *projector);
    unit_init(&projector->unit, model, start, speed, now);
    projector_drop_input(projector);
    return projector;
}

void projector_free(struct projector *projector)
{
    if (projector)
        unit_free(&projector->unit);
    free(projector);
}

void projector_drop_input(struct projector *projector)
{
    framer_init(&projector->framer, &projector->unit.model->framing, WIRE_REQUEST);
}

void projector_set_quirks(struct projector *projector, struct quirks quirks)
{
    projector->unit.quirks = quirks;
}

void projector_raise(struct projector *projector, const struct error_bit *bit, usec now)
{
    unit_advance(&projector->unit, now);
    unit_raise(&projector->unit, bit, now);
}

bool projector_preset(struct projector *projector, const struct control *control, const char *text,
                      struct error *error)
{
    return unit_preset(&projector->unit, control, text, error);
}

static const struct value *sum_up_errors(struct projector *projector)
{
    struct values values = store_values(&projector->unit.store);
    struct unit_errors errors;
    errors_find(&errors, projector->unit.model, &values);
    errors_to_value(&projector->errors, &errors);
    return &projector->errors;
}

const struct value *projector_value(struct projector *projector, const struct control *control,
                                    usec now)
{
    struct unit *unit = &projector->unit;
    unit_advance(unit, now);
    if (control->type == TYPE_ERRORS)
        return sum_up_errors(projector);
    if (!unit_holds(unit, &control->only_if) || !unit_can_read(unit, control))
        return NULL;
    struct values values = store_values(&unit->store);
    return values_find(&values, control);
}

/* What it takes to word the answer to one request. */
struct answering {
    const struct unit *unit;
    const struct command *command;
    struct span request;
    struct fields fields;
    struct frame *body;
    struct value *scratch;
};

static const struct value *find_for_reply(const void *context, const struct control *control)
{
    const struct answering *answering = context;
    const struct unit *unit = answering->unit;
    const struct field *written = fields_find(&answering->fields, control);
    if (written)
        return &written->value;
    const struct slot *slot = store_report(&unit->store, control);
    if (unit->quirks.reports_impossible_values && slot->has_value && control->has_range &&
        control->type == TYPE_NUMBER) {
        value_from_number(answering->scratch, control, (double)control->max + 1);
        return answering->scratch;
    }
    return slot->has_value || slot->value.code_size > 0 ? &slot->value : NULL;
}

static bool say_pattern(const struct answering *answering, const struct pattern *pattern)
{
    struct buffer bytes = {0};
    bool ok = pattern_render(&bytes, pattern,
                             &(struct pattern_context){WIRE_REPLY, false, answering->request},
                             &(struct values){find_for_reply, answering});
    if (ok)
        frame_set(answering->body, buffer_span(&bytes));
    buffer_free(&bytes);
    return ok;
}

/* Says the first shape that can be filled in. False when there is none. */
static bool say(const struct answering *answering, const struct patterns *shapes)
{
    for (size_t i = 0; i < shapes->count; i++) {
        const struct pattern *shape = &shapes->items[i];
        bool is_loose = i > 0 && shape->tokens[shape->count - 1].kind == TOKEN_ANY;
        if (!is_loose && say_pattern(answering, shape))
            return true;
    }
    return false;
}

static bool refuse(const struct answering *answering, const struct refusal *refusal)
{
    return refusal && say(answering, &refusal->shapes);
}

static bool acknowledges_by_echo(const struct model *model)
{
    for (size_t i = 0; i < model->command_count; i++) {
        const struct patterns *acks = &model->commands[i]->acks;
        if (acks->count > 0 && acks->items[0].count == 1 &&
            acks->items[0].tokens[0].kind == TOKEN_REQUEST)
            return true;
    }
    return false;
}

static void answer_read(const struct answering *answering)
{
    const struct unit *unit = answering->unit;
    const struct sim_rules *rules = &unit->model->sim;
    const struct command *command = answering->command;
    bool is_answered = unit_can_read(unit, command->control)
                           ? say(answering, &command->answers[0].shapes) ||
                                 refuse(answering, unit->model->unknown_refusal)
                           : refuse(answering, command->control->sim_blocked) ||
                                 refuse(answering, rules->blocked_read);
    if (!is_answered && acknowledges_by_echo(unit->model))
        frame_set(answering->body, answering->request);
}

/* The value in the shape of a read's reply, where the acknowledgement is due. */
static bool say_written_value(const struct answering *answering)
{
    const struct variants *reads = &answering->command->control->reads;
    const struct command *read = reads->count > 0 ? reads->items[0].command : NULL;
    if (!answering->unit->quirks.acks_with_value || !read || answering->command->acks.count == 0)
        return false;
    struct answering as_read = *answering;
    as_read.fields.count = 0;
    if (read->answers[0].shapes.items[0].tokens[0].kind == TOKEN_REQUEST)
        as_read.request = read->request.tokens[0].bytes;
    return say(&as_read, &read->answers[0].shapes);
}

static void answer_write(const struct answering *answering, enum write_result result)
{
    const struct command *command = answering->command;
    const struct refusal *refusal = result == WRITE_BLOCKED ? command->control->sim_blocked
                                                            : answering->unit->model->sim.bad_value;
    bool is_answered = result == WRITE_DONE
                           ? say_written_value(answering)
                           : refuse(answering, refusal) || say(answering, &command->refusals);
    if (!is_answered)
        say(answering, &command->acks);
}

static void carry_out(struct unit *unit, struct answering *answering, usec now)
{
    const struct command *command = answering->command;
    enum write_result result = WRITE_BAD_VALUE;
    if (!command) {
        answering->fields.count = 0;
        answering->command = request_with_bad_value(unit->model, answering->request);
    }
    if (!answering->command || !unit_has_command(unit, answering->command)) {
        refuse(answering, unit->model->unknown_refusal);
    } else if (answering->command->kind == COMMAND_READ) {
        answer_read(answering);
    } else {
        if (command)
            result = unit_write(unit, command, &answering->fields, now);
        unit_advance(unit, now);
        answer_write(answering, result);
    }
}

/* The cable's faults change the body and its end separately. */
static void wrap_body(struct sim_exchange *exchange, const struct model *model)
{
    struct frame whole = framing_wrap(&model->framing, WIRE_REPLY, frame_span(&exchange->body));
    frame_set(&exchange->end, span_after(frame_span(&whole), exchange->body.size));
}

static void add_framing(struct sim_exchange *exchange, const struct model *model,
                        struct span request)
{
    if (model->grammar.echoes)
        exchange->echo = framing_wrap(&model->framing, WIRE_REPLY, request);
    if (span_equal(frame_span(&exchange->body), model->grammar.prompt))
        exchange->body.size = 0;
    if (exchange->body.size > 0)
        wrap_body(exchange, model);
    exchange->prompt = model->grammar.prompt;
}

static void respond(struct unit *unit, struct sim_exchange *exchange, usec now)
{
    const struct model *model = unit->model;
    struct span frame = frame_span(&exchange->request);
    struct value scratch;
    struct answering answering = {.unit = unit, .body = &exchange->body, .scratch = &scratch};
    if (model->command_count == 0) {
        answering.request = request_payload(model, frame);
        frame_set(&exchange->body, answering.request);
        wrap_body(exchange, model);
        return;
    }
    /* The LF of a CR LF that came in two reads. */
    if (frame.size > 1 && framing_is_tail(&model->framing, span_head(frame, 1)))
        frame = span_after(frame, 1);
    answering.request = request_payload(model, frame);
    answering.command = exchange->command = request_decode(model, frame, &answering.fields);
    unit_advance(unit, now);
    if (!unit_hears(unit, answering.command, now))
        return;
    if (answering.request.size > 0)
        carry_out(unit, &answering, now);
    add_framing(exchange, model, answering.request);
}

static void forget_stale_input(struct projector *projector, usec now)
{
    const struct model *model = projector->unit.model;
    const struct framer *framer = &projector->framer;
    usec limit = model->sim.forgets_after;
    if ((limit > 0 && now - framer->first_byte_at > limit) ||
        (!framing_marks_ends(&model->framing, WIRE_REQUEST) &&
         now - framer->last_byte_at > PAUSE_WITHOUT_END))
        projector_drop_input(projector);
}

/* A projector acts on the terminator, and does not wait to see whether an LF follows. */
static bool has_whole_request(const struct projector *projector)
{
    const struct model *model = projector->unit.model;
    struct span partial = frame_span(&projector->framer.partial);
    enum frame_state state = framing_unwrap(&model->framing, WIRE_REQUEST, partial).state;
    if (state != FRAME_UNMARKED)
        return state == FRAME_SOUND;
    if (model->grammar.suffix.size > 0)
        return span_ends(partial, model->grammar.suffix);
    return model->command_count == 0 || request_decode(model, partial, NULL);
}

static bool take_request(struct projector *projector, struct span *input, usec now,
                         struct frame *request)
{
    const struct model *model = projector->unit.model;
    /* The framer knows only terminators; without one, a request may end at any byte. */
    size_t step = !framing_marks_ends(&model->framing, WIRE_REQUEST) && model->command_count > 0
                      ? 1
                      : input->size;
    while (input->size > 0) {
        struct span piece = span_head(*input, step);
        size_t size = piece.size;
        bool is_whole = framer_take(&projector->framer, &piece, now, request);
        *input = span_after(*input, size - piece.size);
        if (is_whole || (has_whole_request(projector) && framer_flush(&projector->framer, request)))
            return true;
    }
    return false;
}

bool projector_take(struct projector *projector, struct span *input, usec now,
                    struct sim_exchange *exchange)
{
    *exchange = (struct sim_exchange){0};
    forget_stale_input(projector, now);
    if (!take_request(projector, input, now, &exchange->request))
        return false;
    respond(&projector->unit, exchange, now);
    return true;
}

void sim_exchange_render(struct buffer *out, const struct sim_exchange *exchange)
{
    buffer_add(out, frame_span(&exchange->echo));
    buffer_add(out, frame_span(&exchange->body));
    buffer_add(out, frame_span(&exchange->end));
    buffer_add(out, exchange->prompt);
}

void projector_receive(struct projector *projector, struct span bytes, usec now,
                       struct buffer *replies)
{
    struct sim_exchange exchange;
    while (projector_take(projector, &bytes, now, &exchange))
        sim_exchange_render(replies, &exchange);
}
