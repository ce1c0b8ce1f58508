#include "capture/serial_mask.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "model/frame_parts.h"
#include "model/reply.h"
#include "model/request.h"

/* Anything shorter is as likely to be a part of something else. */
enum {
    MIN_SEARCHED_PIECE = 4
};

/* Follows a conversation, to tell which frames may answer a read of the serial number. */
struct walk {
    const struct model *model;
    const struct control *serial;
    const struct command *asked; /* by the last request; may be NULL */
    size_t replies_due;
};

static bool asks_serial(const struct walk *walk)
{
    for (size_t i = 0; walk->asked && i < walk->asked->answer_count; i++) {
        if (walk->asked->answers[i].control == walk->serial)
            return true;
    }
    return false;
}

static bool is_answer(const struct record *record)
{
    return record->kind == RECORD_RECEIVED && record->round_trip != NO_ROUND_TRIP;
}

/* True for a frame that may be the reply, or a late or broken part of it. */
static bool follow(struct walk *walk, const struct record *record)
{
    if (record->kind == RECORD_SENT) {
        walk->asked = request_decode(walk->model, record->bytes, NULL);
        walk->replies_due += asks_serial(walk);
    }
    /* A unit answers in order, so after the answer to something else no reply is due. */
    if (is_answer(record))
        walk->replies_due = asks_serial(walk) && walk->replies_due > 0 ? walk->replies_due - 1 : 0;
    return record->kind == RECORD_RECEIVED && (asks_serial(walk) || walk->replies_due > 0);
}

/* The fixed bytes before the number, as "%2SNUM=". */
static void add_tag(struct buffer *out, const struct control *serial, struct span request)
{
    struct pattern tag = *control_reply_shape(serial);
    tag.count = 0;
    while (tag.count < control_reply_shape(serial)->count &&
           tag.tokens[tag.count].kind != TOKEN_FIELD && tag.tokens[tag.count].kind != TOKEN_ANY)
        tag.count++;
    pattern_render(out, &tag, &(struct pattern_context){WIRE_REPLY, false, request}, NULL);
}

/* The bytes that are the number. A suspect frame that the model does not know is hidden whole. */
static struct span find_binary_number(const struct walk *walk, struct span frame, bool is_suspect)
{
    const struct command *read = control_first_read(walk->serial);
    struct frame request;
    struct parts parts;
    if (!is_suspect && !read->is_tagged)
        return span_of("");
    request_encode(&request, walk->model, read, NULL, NULL, NULL);
    frame_parts_of_reply(&parts, walk->model, frame, frame_span(&request));
    size_t start = 0;
    while (start < parts.count && parts.controls[start] != walk->serial)
        start++;
    size_t end = start;
    while (end < parts.count && parts.controls[end] == walk->serial &&
           (frame.data[end] != 0 || walk->serial->type != TYPE_TEXT))
        end++;
    bool is_known = start < parts.count;
    for (size_t i = 0; i < parts.count; i++)
        is_known |= parts.items[i] == PART_FUNCTION;
    return is_known || !is_suspect ? span_after(span_head(frame, end), start) : frame;
}

/* The part of the frame to hide; empty for none. */
static struct span find_number(const struct walk *walk, struct span frame, bool is_suspect)
{
    if (walk->model->framing.is_binary)
        return find_binary_number(walk, frame, is_suspect);
    const struct command *read = control_first_read(walk->serial);
    const struct pattern *shape = control_reply_shape(walk->serial);
    struct span request = read->request.tokens[0].bytes;
    struct span payload = reply_payload(walk->model, frame);
    LOCAL_BUFFER(tag);
    add_tag(&tag, walk->serial, request);
    size_t at = tag.size > 0 ? span_find(payload, buffer_span(&tag), true) : SPAN_NOT_FOUND;
    if (!is_suspect && (!read->is_tagged || at == SPAN_NOT_FOUND))
        return span_of("");
    struct reply reply;
    reply_decode(&reply, walk->model, read, request, frame);
    if (reply.kind == REPLY_REFUSAL || reply.kind == REPLY_FILLER ||
        (at == SPAN_NOT_FOUND && request_identify(walk->model, payload, false, NULL)) ||
        reply.is_echo)
        return span_of("");
    struct span number = span_after(payload, at == SPAN_NOT_FOUND ? 0 : at + tag.size);
    struct span tail = shape->tokens[shape->count - 1].bytes;
    return span_head(number, number.size - (span_ends(number, tail) ? tail.size : 0));
}

static void add_piece(struct serial_mask *mask, struct span piece)
{
    if (piece.size >= MIN_SEARCHED_PIECE)
        *ARENA_PUSH(&mask->arena, mask->pieces, mask->piece_count) =
            arena_span(&mask->arena, piece);
}

/* Elsewhere the number may stand without what is around it here, as in "Serial: AB123". */
static void add_pieces(struct serial_mask *mask, struct span number)
{
    add_piece(mask, number);
    for (size_t size = 0; number.size > 0; number = span_after(number, size + 1)) {
        bool has_digit = false;
        for (size = 0; size < number.size &&
                       (byte_is_letter(number.data[size]) || byte_is_digit(number.data[size]));
             size++)
            has_digit |= byte_is_digit(number.data[size]);
        if (has_digit)
            add_piece(mask, span_head(number, size));
    }
}

static void mask_copies(const struct serial_mask *mask, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < mask->piece_count; i++) {
        for (size_t at = 0; at < size; at++) {
            if (span_starts((struct span){bytes + at, size - at}, mask->pieces[i], true))
                memset(bytes + at, WIRE_MASK, mask->pieces[i].size);
        }
    }
}

void serial_mask_text(const struct serial_mask *mask, char *text)
{
    mask_copies(mask, (uint8_t *)text, strlen(text));
}

static void replace(struct record **place, struct record changed, const struct frame *bytes)
{
    changed.is_masked |= !span_equal(changed.bytes, frame_span(bytes));
    changed.bytes = frame_span(bytes);
    struct record *copy = record_copy(&changed);
    free(*place);
    *place = copy;
}

static void hide_reply(struct serial_mask *mask, const struct walk *walk, struct record **place,
                       bool is_suspect)
{
    struct record record = **place;
    struct span number = find_number(walk, record.bytes, is_suspect);
    if (number.size == 0)
        return;
    struct frame bytes;
    frame_set(&bytes, record.bytes);
    memset(bytes.data + (number.data - record.bytes.data), WIRE_MASK, number.size);
    /* The masked frame stays sound, and its checksum tells nothing of the number. */
    const struct framing *framing = &walk->model->framing;
    if (framing_unwrap(framing, WIRE_REPLY, frame_span(&bytes)).state == FRAME_BAD_CHECKSUM &&
        framing_unwrap(framing, WIRE_REPLY, record.bytes).state == FRAME_SOUND)
        layout_put_checksum(&framing->layouts[WIRE_REPLY], bytes.data, bytes.size);
    add_pieces(mask, number);
    record.meaning = "masked: serial number";
    replace(place, record, &bytes);
}

static void hide_copies(const struct serial_mask *mask, struct record **place)
{
    struct record record = **place;
    struct frame bytes;
    LOCAL_TEXT(meaning) = xstrdup(record.meaning);
    LOCAL_TEXT(warning) = xstrdup(record.warning);
    frame_set(&bytes, record.bytes);
    mask_copies(mask, bytes.data, bytes.size);
    serial_mask_text(mask, meaning);
    serial_mask_text(mask, warning);
    record.meaning = meaning;
    record.warning = warning;
    replace(place, record, &bytes);
}

void serial_mask_records(struct serial_mask *mask, const struct model *model,
                         struct record **records, size_t count)
{
    struct walk walk = {.model = model, .serial = model_role(model, ROLE_SERIAL_NUMBER)};
    if (!walk.serial || walk.serial->reads.count == 0)
        return;
    for (size_t i = 0; i < count; i++) {
        bool is_suspect = follow(&walk, records[i]);
        if (records[i]->kind == RECORD_RECEIVED)
            hide_reply(mask, &walk, &records[i], is_suspect);
    }
    for (size_t i = 0; i < count; i++) {
        follow(&walk, records[i]);
        /* Lamp hours that happen to read "0001" are no copy of the serial number 0001. */
        bool is_other_value =
            is_answer(records[i]) && walk.asked && walk.asked->control->type != TYPE_TEXT;
        if (records[i]->kind != RECORD_SENT && !is_other_value)
            hide_copies(mask, &records[i]);
    }
}
