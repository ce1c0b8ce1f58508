#include "sim/cable.h"

#include <stdlib.h>

#include "link/login/scheme.h"
#include "sim/projector.h"
#include "sim/send_queue.h"

#define PIECE_GAP (40 * MILLISECOND)
#define SHORT_IDLE_TIME SECOND
#define NOISE_STEP (20 * MILLISECOND)
/* A flood holds later replies up for this long at most. */
#define MAX_BACKLOG (2 * SECOND)

enum {
    FAULT_PERIOD = 3,
    DAMAGED_BYTE = 0xE1,
    TELNET_WILL = 0xFB, /* it and the commands above it take an option byte */
    TELNET_ESCAPE = 0xFF,
};

/* Which part of a telnet command the next byte is. */
enum telnet_part {
    TELNET_DATA,
    TELNET_COMMAND,
    TELNET_OPTION,
};

struct cable {
    const struct model *model;
    struct projector *projector;
    struct faults faults;
    struct link_config link;
    const struct line_settings *pace; /* NULL where bytes take no time */
    struct send_queue queue;
    usec received_until; /* when the peer's last byte will have crossed the wire */
    usec hang_up_at;
    usec noise_at;
    bool is_closing;
    bool has_heard_peer;
    size_t reply_count;
    size_t replies_to_peer;
    size_t garbage_count;
    enum telnet_part telnet_part;
};

struct cable *cable_new(const struct model *model, const struct sim_options *options, usec now,
                        struct error *error)
{
    struct cable *cable = xcalloc(1, sizeof *cable);
    cable->model = model;
    cable->link = options->link;
    /* A real port sets its own pace. */
    if (options->link.address.kind != ADDRESS_DEVICE && !model->is_network_only &&
        options->link.line.baud > 0)
        cable->pace = &cable->link.line;
    cable->projector = faults_set_up(&cable->faults, model, options, now, error);
    if (!cable->projector) {
        free(cable);
        return NULL;
    }
    cable_disconnect(cable);
    return cable;
}

void cable_free(struct cable *cable)
{
    if (cable)
        projector_free(cable->projector);
    free(cable);
}

static bool has(const struct cable *cable, enum fault fault)
{
    return cable->faults.has[fault];
}

static usec wire_time(const struct cable *cable, size_t size)
{
    return cable->pace ? line_duration(cable->pace, size) : 0;
}

void cable_restart_idle_clock(struct cable *cable, usec now)
{
    usec idle = has(cable, FAULT_IDLE_CLOSE) ? SHORT_IDLE_TIME : cable->model->sim.idle_close;
    if (idle > 0 && address_is_network(&cable->link.address))
        cable->hang_up_at = now + idle;
}

void cable_disconnect(struct cable *cable)
{
    send_queue_clear(&cable->queue);
    projector_drop_input(cable->projector);
    cable->hang_up_at = cable->noise_at = NEVER;
    cable->received_until = LONG_AGO;
    cable->is_closing = cable->has_heard_peer = false;
    cable->replies_to_peer = 0;
    cable->telnet_part = TELNET_DATA;
}

void cable_connect(struct cable *cable, usec now)
{
    /* Will suppress go-ahead, will echo, don't echo. */
    static const char negotiation[] = "\xFF\xFB\x03\xFF\xFB\x01\xFF\xFE\x01";
    cable_disconnect(cable);
    cable_restart_idle_clock(cable, now);
    if (has(cable, FAULT_TELNET))
        send_queue_add(&cable->queue, span_of(negotiation), now, NULL);
    if (has(cable, FAULT_NOISE))
        cable->noise_at = now;
}

/* What a UART makes of another speed: long runs of equal bits, and never a line end. */
static void add_garbage(struct cable *cable, size_t size, usec start)
{
    static const uint8_t bytes[] = {0xF8, 0x80, 0xE6, 0x98, 0xFE, 0x1E,
                                    0xE0, 0x9E, 0x86, 0x18, 0xFC};
    LOCAL_BUFFER(garbage);
    while (garbage.size < size)
        buffer_add_byte(&garbage, bytes[cable->garbage_count++ % sizeof bytes]);
    send_queue_add(&cable->queue, buffer_span(&garbage), start, cable->pace);
}

/* Counts `bytes` across the wire, and gives the moment at which they start. */
static usec cross_wire(struct cable *cable, struct span bytes, usec now)
{
    usec start = usec_min(usec_max(now, cable->received_until), now + MAX_BACKLOG);
    cable->received_until = start + wire_time(cable, bytes.size);
    /* An echo or a loopback returns the bytes intact, whatever their baud rate. */
    if (has(cable, FAULT_ECHO) || has(cable, FAULT_LOOPBACK))
        send_queue_add(&cable->queue, bytes, start, cable->pace);
    return start;
}

void cable_garble(struct cable *cable, struct span bytes, usec now)
{
    cross_wire(cable, bytes, now);
    if (!has(cable, FAULT_SILENCE) && !has(cable, FAULT_LOOPBACK))
        add_garbage(cable, bytes.size, cable->received_until);
}

/* Without a checksum, damage to a binary reply shows only in its first byte. */
static void damage(struct frame *payload, const struct framing *framing)
{
    if (!framing->is_binary) {
        payload->data[payload->size - 1] = DAMAGED_BYTE;
        return;
    }
    const struct frame_layout *layout = &framing->layouts[WIRE_REPLY];
    size_t at = payload->size - 1;
    while (at > 0 && layout_part(layout, frame_span(payload), at) != LAYOUT_CHECKSUM)
        at--;
    payload->data[at] ^= DAMAGED_BYTE;
}

static void apply_reply_faults(const struct cable *cable, struct sim_exchange *exchange,
                               bool is_faulty_reply)
{
    const struct command *command = exchange->command;
    struct frame *payload = &exchange->payload;
    bool is_text = command && command->kind == COMMAND_READ && command->control->type == TYPE_TEXT;
    /* Never the first reply of a connection: there it would mean a wrong password. */
    if (has(cable, FAULT_LOGIN_GLITCH) && cable->replies_to_peer % FAULT_PERIOD == 0)
        frame_set(payload, span_of(login_stray_refusal(cable->model->login)));
    if (has(cable, FAULT_CORRUPT) && is_faulty_reply)
        damage(payload, &cable->model->framing);
    if (has(cable, FAULT_NO_TERMINATOR) && cable->model->framing.is_binary)
        payload->size--;
    if (has(cable, FAULT_ESCAPES) && (is_faulty_reply || is_text))
        frame_add(payload, span_of("\x1B[2J"));
    if (has(cable, FAULT_CRLF))
        frame_set(&exchange->end, span_of("\r\n"));
    if (has(cable, FAULT_NO_TERMINATOR))
        exchange->end.size = 0;
}

/* A sound frame that means nothing. Only a length field allows one; without that it is junk. */
static void add_unasked_binary(struct buffer *out, const struct frame_layout *layout)
{
    LOCAL_BUFFER(frame);
    if (layout->length.size > 0 && layout->start_count > 0)
        buffer_add(&frame, layout->starts[0].bytes);
    while (frame.size < layout->length_at + layout->length.size)
        buffer_add_byte(&frame, 'X');
    buffer_add_text(&frame, "XY3");
    if (layout->length.size > 0)
        layout_complete(layout, &frame);
    buffer_add(out, buffer_span(&frame));
}

static void add_unasked(struct buffer *out, const struct model *model, struct span end)
{
    if (model->framing.is_binary) {
        add_unasked_binary(out, &model->framing.layouts[WIRE_REPLY]);
        return;
    }
    buffer_add(out, model->grammar.prefix);
    buffer_add_text(out, "XY3");
    buffer_add(out, end);
}

static void render(struct buffer *out, const struct cable *cable,
                   const struct sim_exchange *exchange)
{
    static const uint8_t strays[] = {0x00, 0xFF};
    bool has_payload = exchange->payload.size > 0;
    if (has_payload && has(cable, FAULT_UNASKED))
        add_unasked(out, cable->model, frame_span(&exchange->end));
    if (has_payload && has(cable, FAULT_STRAYS))
        buffer_add(out, (struct span){strays, sizeof strays});
    sim_exchange_render(out, exchange);
    if (has_payload && has(cable, FAULT_TWO_IN_ONE))
        add_unasked(out, cable->model, frame_span(&exchange->end));
}

static void schedule(struct cable *cable, struct span bytes, usec start)
{
    struct send_queue *queue = &cable->queue;
    /* A network port sends a reply in one packet, once it has all of it. */
    if (has(cable, FAULT_TWO_IN_ONE) ||
        (address_is_network(&cable->link.address) && !has(cable, FAULT_PIECES))) {
        send_queue_add(queue, bytes, start + wire_time(cable, bytes.size), NULL);
    } else if (has(cable, FAULT_PIECES) && bytes.size > 1) {
        send_queue_add(queue, span_head(bytes, bytes.size / 2), start, cable->pace);
        send_queue_add(queue, span_after(bytes, bytes.size / 2), queue->free_at + PIECE_GAP,
                       cable->pace);
    } else {
        send_queue_add(queue, bytes, start, cable->pace);
    }
}

static void queue_reply(struct cable *cable, struct sim_exchange *exchange, usec start)
{
    const struct command *command = exchange->command;
    if (has(cable, FAULT_LOST_ACK) && command && command->kind == COMMAND_WRITE)
        return;
    if (exchange->payload.size > 0) {
        bool is_faulty_reply = cable->reply_count++ % FAULT_PERIOD == 0;
        usec timeout = model_timeout(cable->model, command);
        cable->replies_to_peer++;
        apply_reply_faults(cable, exchange, is_faulty_reply);
        bool is_slow_read =
            has(cable, FAULT_UNLIKE_MODEL) && command && command->control->role == ROLE_LAMP_HOURS;
        if (is_slow_read || (has(cable, FAULT_LATE) && is_faulty_reply))
            start += timeout + timeout / 4;
    }
    usec changes_at = projector_next_change(cable->projector);
    if (has(cable, FAULT_SLOW_ACK) && changes_at < NEVER)
        start = usec_max(start, changes_at);
    LOCAL_BUFFER(bytes);
    render(&bytes, cable, exchange);
    schedule(cable, buffer_span(&bytes), start);
}

/* A peer that has sent nothing yet may still be logging in, or may flush what came before. */
static bool may_announce(const struct cable *cable)
{
    const struct model *model = cable->model;
    return cable->has_heard_peer && model->announcement_count > 0 &&
           (!model->sim.announces_on_network || address_is_network(&cable->link.address));
}

static void announce(struct cable *cable, bool is_new_peer, usec now)
{
    if (!may_announce(cable))
        return;
    LOCAL_BUFFER(bytes);
    projector_announce(cable->projector, is_new_peer, now, &bytes);
    if (bytes.size > 0)
        schedule(cable, buffer_span(&bytes), now);
}

static void deliver(struct cable *cable, struct span bytes, usec now)
{
    usec start = cross_wire(cable, bytes, now);
    struct span unread = bytes;
    struct sim_exchange exchange;
    bool is_new_peer = !cable->has_heard_peer;
    cable->has_heard_peer = !has(cable, FAULT_LOOPBACK);
    announce(cable, is_new_peer, now);
    while (!has(cable, FAULT_LOOPBACK) && !cable->is_closing &&
           projector_take(cable->projector, &unread, now, &exchange)) {
        queue_reply(cable, &exchange, start + wire_time(cable, bytes.size - unread.size));
        cable->is_closing = has(cable, FAULT_CLOSE_EACH);
    }
    if (cable->is_closing)
        cable->hang_up_at = now;
}

/* A bridge does not pass telnet commands on: FF FB 01 is dropped, and FF FF becomes FF. */
static void strip_telnet(struct cable *cable, struct span bytes, struct buffer *data)
{
    for (size_t i = 0; i < bytes.size; i++) {
        bool is_escape = bytes.data[i] == TELNET_ESCAPE;
        enum telnet_part part = cable->telnet_part;
        cable->telnet_part = TELNET_DATA;
        if (part == (is_escape ? TELNET_COMMAND : TELNET_DATA))
            buffer_add_byte(data, bytes.data[i]);
        else if (part == TELNET_DATA)
            cable->telnet_part = TELNET_COMMAND;
        else if (part == TELNET_COMMAND && bytes.data[i] >= TELNET_WILL)
            cable->telnet_part = TELNET_OPTION;
    }
}

void cable_receive(struct cable *cable, struct span bytes, usec now)
{
    LOCAL_BUFFER(data);
    if (has(cable, FAULT_TELNET)) {
        strip_telnet(cable, bytes, &data);
        bytes = buffer_span(&data);
    }
    cable_restart_idle_clock(cable, now);
    if (has(cable, FAULT_GARBAGE))
        cable_garble(cable, bytes, now);
    else if (!has(cable, FAULT_SILENCE) && !has(cable, FAULT_NOISE))
        deliver(cable, bytes, now);
}

static void make_noise(struct cable *cable, usec now)
{
    const struct line_settings *line = cable->pace ? cable->pace : &LINE_DEFAULT;
    size_t size = (size_t)(NOISE_STEP / usec_max(line_duration(line, 1), 10)) + 1;
    if (cable->queue.count == 0)
        add_garbage(cable, size, now);
    cable->noise_at = usec_max(now + NOISE_STEP, cable->queue.free_at);
}

bool cable_send(struct cable *cable, usec now, struct buffer *out)
{
    announce(cable, false, now);
    send_queue_take(&cable->queue, now, out);
    if (now >= cable->noise_at)
        make_noise(cable, now);
    if (now < cable->hang_up_at || cable->queue.count > 0)
        return true;
    cable_disconnect(cable);
    return false;
}

usec cable_deadline(const struct cable *cable)
{
    if (cable->queue.count > 0)
        return cable->queue.due[cable->queue.first];
    return usec_min(usec_min(cable->noise_at, cable->hang_up_at),
                    may_announce(cable) ? projector_next_change(cable->projector) : NEVER);
}
