#include "sim/projector.h"

#include <ctype.h>

#include "base/text.h"
#include "model/binary_pattern.h"
#include "model/reply.h"
#include "model/request.h"
#include "model/unit_id.h"
#include "sim/state.h"

/* Without a terminator, the bytes of a bad request are dropped after this much silence. */
#define PAUSE_WITHOUT_END (100 * MILLISECOND)

void projector_drop_input(struct projector *projector)
{
    framer_init(&projector->framer, &projector->model->framing, WIRE_REQUEST);
}

/* What is needed to build the reply to one request. */
struct answering {
    const struct projector *projector;
    const struct command *command;
    struct span request;
    struct fields fields;
    struct frame *payload;
    struct value *scratch;
};

static const struct value *find_for_reply(const void *context, const struct control *control)
{
    const struct answering *answering = context;
    const struct projector *projector = answering->projector;
    const struct field *written = fields_find(&answering->fields, control);
    if (written)
        return &written->value;
    const struct stored_value *stored = value_store_reported(&projector->store, control);
    if (projector->faults.has[FAULT_IMPOSSIBLE_VALUE] && stored->has_value && control->has_range &&
        control->type == TYPE_NUMBER) {
        value_from_number(answering->scratch, control, (double)control->max + 1);
        return answering->scratch;
    }
    return stored->has_value || stored->value.code_size > 0 ? &stored->value : NULL;
}

/* Uses the first shape that can be filled in; false when there is none. A later shape that ends in
 * {any} is only there to accept odd replies, and is skipped. */
static bool reply_with_first(const struct answering *answering, const struct patterns *shapes)
{
    const struct pattern_context context =
        reply_context(answering->projector->model, answering->request);
    const struct values values = {find_for_reply, answering};
    for (size_t i = 0; i < shapes->count; i++) {
        const struct pattern *shape = &shapes->items[i];
        bool is_catch_all = i > 0 && shape->tokens[shape->count - 1].kind == TOKEN_ANY;
        LOCAL_BUFFER(bytes);
        if (!is_catch_all && pattern_render(&bytes, shape, &context, &values)) {
            frame_set(answering->payload, buffer_span(&bytes));
            return true;
        }
    }
    return false;
}

/* Takes the bits that are the control's own from `own`, a reply that holds its value. */
static void merge_value(struct frame *reply, const struct frame *own, const struct answer *answer)
{
    struct span mask = answer->control->mask;
    struct extent value = binary_pattern_find(&answer->shapes.items[0], answer->control, own->size);
    frame_add(reply, span_after(frame_span(own), reply->size));
    for (size_t i = 0; i < value.size && value.at + i < own->size; i++) {
        uint8_t *byte = &reply->data[value.at + i];
        *byte ^= (*byte ^ own->data[value.at + i]) & (i < mask.size ? mask.data[i] : 0xFF);
    }
}

/* In a binary model, each control that shares a read may describe only its own part of the reply.
 */
static bool reply_with_values(const struct answering *answering, const struct command *read)
{
    if (!reply_with_first(answering, &read->answers[0].shapes))
        return false;
    for (size_t i = read->answer_count; read->request.is_binary && i-- > 0;) {
        struct frame own;
        struct answering one = *answering;
        one.payload = &own;
        if (reply_with_first(&one, &read->answers[i].shapes))
            merge_value(answering->payload, &own, &read->answers[i]);
    }
    return true;
}

static bool refuse(const struct answering *answering, const struct refusal *refusal)
{
    return refusal && reply_with_first(answering, &refusal->shapes);
}

/* The words of a refusal keep their case, also where they stand for a value. */
static void put_in_capitals(const struct model *model, struct frame *payload)
{
    struct pattern_context context = reply_context(model, span_of(""));
    for (size_t i = 0; i < model->refusal_count; i++) {
        if (patterns_match(&model->refusals[i].shapes, &context, frame_span(payload), NULL))
            return;
    }
    for (size_t i = 0; i < payload->size; i++)
        payload->data[i] = (uint8_t)toupper(payload->data[i]);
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
    const struct projector *projector = answering->projector;
    const struct command *command = answering->command;
    bool is_answered = projector_can_read(projector, command->control)
                           ? reply_with_values(answering, command) ||
                                 refuse(answering, projector->model->unknown_refusal)
                           : refuse(answering, command->control->sim_blocked) ||
                                 refuse(answering, projector->model->sim.blocked_read);
    if (!is_answered && acknowledges_by_echo(projector->model))
        frame_set(answering->payload, answering->request);
}

/* The fault value-for-ack: answers a write as it would answer a read. */
static bool reply_with_written_value(const struct answering *answering)
{
    const struct command *read = control_first_read(answering->command->control);
    if (!answering->projector->faults.has[FAULT_VALUE_FOR_ACK] || !read ||
        answering->command->acks.count == 0)
        return false;
    struct answering as_read = *answering;
    as_read.fields.count = 0;
    if (read->answers[0].shapes.items[0].tokens[0].kind == TOKEN_REQUEST)
        as_read.request = read->request.tokens[0].bytes;
    return reply_with_values(&as_read, read);
}

static void answer_write(const struct answering *answering, enum write_result result)
{
    const struct command *command = answering->command;
    const struct refusal *refusal = result == WRITE_BLOCKED
                                        ? command->control->sim_blocked
                                        : answering->projector->model->sim.bad_value;
    bool is_answered = result == WRITE_DONE ? reply_with_written_value(answering)
                                            : refuse(answering, refusal) ||
                                                  reply_with_first(answering, &command->refusals);
    if (!is_answered)
        reply_with_first(answering, &command->acks);
}

static struct span first_word(struct span request)
{
    return span_head(request, span_find(request, span_of(" "), false));
}

/* Where refusals name a {command}, a request's first word is the command and the rest its value.
 * "%1LAMP 1" then has a bad value, since the unit has "%1LAMP ?". */
static bool has_only_a_bad_value(const struct projector *projector, struct span request)
{
    const struct model *model = projector->model;
    const struct refusal *bad_value = model->sim.bad_value;
    if (!bad_value || bad_value->shapes.items[0].tokens[0].kind != TOKEN_COMMAND)
        return false;
    for (size_t i = 0; i < model->command_count; i++) {
        const struct command *command = model->commands[i];
        if (span_same(first_word(command->request.tokens[0].bytes), first_word(request),
                      model->grammar.any_case) &&
            projector_has_command(projector, command))
            return true;
    }
    return false;
}

static bool is_already_so(const struct answering *answering)
{
    const struct control *control = answering->command->control;
    const struct value *written = fields_value(&answering->fields, control);
    return control->already_so.count > 0 && written &&
           projector_can_read(answering->projector, control) &&
           value_is(value_store_get(&answering->projector->store, control), written->text);
}

static void carry_out(struct projector *projector, struct answering *answering, usec now)
{
    const struct command *command = answering->command;
    if (!command) {
        answering->fields.count = 0;
        answering->command = request_with_bad_value(projector->model, answering->request);
    }
    if (!answering->command || !projector_has_command(projector, answering->command)) {
        refuse(answering, has_only_a_bad_value(projector, answering->request)
                              ? projector->model->sim.bad_value
                              : projector->model->unknown_refusal);
    } else if (answering->command->kind == COMMAND_READ) {
        answer_read(answering);
    } else if (is_already_so(answering)) {
        refuse(answering, answering->command->control->already_so.items[0]);
    } else {
        enum write_result result =
            command ? projector_write(projector, command, &answering->fields, now)
                    : WRITE_BAD_VALUE;
        projector_advance(projector, now);
        answer_write(answering, result);
    }
}

/* The cable's faults change the payload and its end separately. */
static void wrap_payload(struct sim_exchange *exchange, const struct model *model)
{
    struct frame whole = framing_wrap(&model->framing, WIRE_REPLY, frame_span(&exchange->payload));
    if (model->framing.is_binary)
        exchange->payload = whole;
    frame_set(&exchange->end, span_after(frame_span(&whole), exchange->payload.size));
}

/* Without --unit-id it answers to every address. */
static bool is_addressed(const struct model *model, struct span request)
{
    const struct unit_id *own = unit_id_chosen(model);
    const struct unit_id *id = unit_id_in(model, request);
    if (model->unit_ids.chosen == 0 || id == own)
        return true;
    return own->code.size > 0 && !unit_id_is_specific(model, id);
}

static void add_echo(struct sim_exchange *exchange, const struct model *model, struct span request)
{
    struct span ends = framing_opening_ends(&model->framing);
    struct span sent = frame_span(&exchange->request);
    if (span_starts(sent, ends, false))
        frame_set(&exchange->echo, model->sim.ready);
    if (model->sim.echo_end.size > 0 && request.size > 0) {
        frame_add(&exchange->echo,
                  span_after(request, span_starts(request, ends, false) ? ends.size : 0));
        frame_add(&exchange->echo, model->sim.echo_end);
    } else if (model->grammar.echoes) {
        struct frame echo = model->framing.is_binary
                                ? exchange->request
                                : framing_wrap(&model->framing, WIRE_REPLY, request);
        frame_add(&exchange->echo, frame_span(&echo));
    }
}

static void respond(struct projector *projector, struct sim_exchange *exchange, usec now)
{
    const struct model *model = projector->model;
    struct span frame = frame_span(&exchange->request);
    struct value scratch;
    struct answering answering = {
        .projector = projector, .payload = &exchange->payload, .scratch = &scratch};
    if (model->command_count == 0) {
        frame_set(&exchange->payload, request_payload(model, frame));
        wrap_payload(exchange, model);
        return;
    }
    /* The LF of a CR LF that came in two reads. */
    if (frame.size > 1 && framing_is_tail(&model->framing, span_head(frame, 1)))
        frame = span_after(frame, 1);
    enum frame_state state = framing_unwrap(&model->framing, WIRE_REQUEST, frame).state;
    struct frame plain =
        framing_plain(&model->framing, WIRE_REQUEST, request_payload(model, frame));
    answering.request = frame_span(&plain);
    answering.command = exchange->command = request_decode(model, frame, &answering.fields);
    projector_advance(projector, now);
    if (!projector_hears(projector, answering.command, now) ||
        !is_addressed(model, request_payload(model, frame)) ||
        (model->sim.requests.size > 0 &&
         !text_glob(model->sim.requests, answering.request, model->grammar.any_case)))
        return;
    if (state == FRAME_BAD_CHECKSUM)
        refuse(&answering, model->unknown_refusal);
    else if (answering.request.size > 0 && (state == FRAME_SOUND || !model->framing.is_binary))
        carry_out(projector, &answering, now);
    add_echo(exchange, model, answering.request);
    if (model->sim.uses_capitals)
        put_in_capitals(model, &exchange->payload);
    if (span_equal(frame_span(&exchange->payload), model->grammar.prompt))
        exchange->payload.size = 0;
    if (exchange->payload.size > 0)
        wrap_payload(exchange, model);
    exchange->prompt = model->grammar.prompt;
}

static void forget_stale_input(struct projector *projector, usec now)
{
    const struct model *model = projector->model;
    const struct framer *framer = &projector->framer;
    usec limit = model->sim.forgets_after;
    if ((limit > 0 && now - framer->first_byte_at > limit) ||
        ((model->framing.is_binary ? limit == 0
                                   : !framing_marks_ends(&model->framing, WIRE_REQUEST)) &&
         now - framer->last_byte_at > PAUSE_WITHOUT_END))
        projector_drop_input(projector);
}

/* A projector acts on the terminator, and does not wait to see whether an LF follows. */
static bool has_whole_request(const struct projector *projector)
{
    const struct model *model = projector->model;
    struct span partial = frame_span(&projector->framer.partial);
    if (model->framing.is_binary)
        return projector->framer.length.seems_over;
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
    const struct model *model = projector->model;
    /* The framer knows only terminators; without one, a request may end at any byte. */
    size_t step = !framing_marks_ends(&model->framing, WIRE_REQUEST) && model->command_count > 0
                      ? 1
                      : input->size;
    while (input->size > 0 || projector->framer.has_rest) {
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
    respond(projector, exchange, now);
    return true;
}

void sim_exchange_render(struct buffer *out, const struct sim_exchange *exchange)
{
    buffer_add(out, frame_span(&exchange->echo));
    buffer_add(out, frame_span(&exchange->payload));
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
