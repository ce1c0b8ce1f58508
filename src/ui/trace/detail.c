/* The selected frame in full, with each byte labelled by what it is for. */

#include "base/escape.h"
#include "base/text.h"
#include "model/frame_parts.h"
#include "model/reply.h"
#include "model/request.h"
#include "output/trace_layout.h"
#include "ui/trace/trace.h"

enum {
    LABEL_WIDTH = 10,
    PAGE_BYTES_PER_ROW = 12,
};

static size_t run_size(const struct parts *parts, size_t at, size_t most)
{
    size_t size = 1;
    while (at + size < parts->count && size < most && parts->items[at + size] == parts->items[at] &&
           parts->controls[at + size] == parts->controls[at])
        size++;
    return size;
}

/* The values in a binary frame. `request` is empty for a frame that answers none. */
static void find_fields(struct fields *fields, const struct model *model,
                        const struct record *record, struct span request)
{
    const struct command *asked = request_decode(model, request, NULL);
    struct reply reply;
    if (record->kind == RECORD_SENT) {
        request_decode(model, record->bytes, fields);
        return;
    }
    if (asked)
        reply_decode(&reply, model, asked, request_payload(model, request), record->bytes);
    else
        reply_identify(&reply, model, record->bytes);
    *fields = reply.fields;
}

/* What stands beside the hex of a binary field, as a text frame's characters do. */
static void add_field(struct buffer *out, const struct model *model, const struct record *record,
                      const struct fields *fields, const struct parts *parts, size_t at)
{
    const struct control *control = parts->controls[at];
    const struct field *field = control ? fields_find(fields, control) : NULL;
    struct unwrapped frame = framing_unwrap(
        &model->framing, record->kind == RECORD_SENT ? WIRE_REQUEST : WIRE_REPLY, record->bytes);
    if (control && (at == 0 || parts->controls[at - 1] != control)) {
        buffer_printf(out, "%s %s", control->name,
                      field && field->has_value ? VALUE_DISPLAY(&field->value, control) : "");
    } else if (parts->items[at] == PART_CHECKSUM && frame.state == FRAME_BAD_CHECKSUM) {
        buffer_add_text(out, "should be ");
        escape_hex(out, checksum_span(&frame.expected));
    } else if (parts->items[at] == PART_CHECKSUM && frame.state == FRAME_SOUND) {
        buffer_add_text(out, "right");
    }
}

static void add_bytes(struct buffer *out, const struct state *state, const struct record *record,
                      const struct record *request, size_t per_row)
{
    struct parts parts;
    struct fields fields = {0};
    struct span asked = request ? request->bytes : span_of("");
    bool has_fields = state && record->is_binary && state->model->framing.is_binary;
    if (has_fields)
        find_fields(&fields, state->model, record, asked);
    if (!state || record->kind > RECORD_RECEIVED)
        frame_parts_fill(&parts, record->bytes, PART_UNKNOWN);
    else if (record->kind == RECORD_SENT)
        frame_parts_of_request(&parts, state->model, record->bytes);
    else
        frame_parts_of_reply(&parts, state->model, record->bytes, asked);
    int widest = 0;
    for (size_t at = 0; at < parts.count; at++)
        widest = int_max(widest, (int)run_size(&parts, at, per_row));
    for (size_t at = 0; at < parts.count; at += run_size(&parts, at, per_row)) {
        struct span run = span_head(span_after(record->bytes, at), run_size(&parts, at, per_row));
        LOCAL_BUFFER(hex);
        layout_hex(&hex, run, record->is_masked);
        buffer_printf(out, "%-*s" PAGE_HANG "%-*s", LABEL_WIDTH, part_name(parts.items[at]),
                      widest * 3 + 1, buffer_text(&hex));
        if (has_fields)
            add_field(out, state->model, record, &fields, &parts, at);
        else if (!record->is_binary)
            escape_bytes(out, run);
        buffer_add_byte(out, '\n');
    }
}

static void add_fact(struct buffer *out, const char *label, const char *text)
{
    if (*text)
        buffer_printf(out, "%-*s" PAGE_HANG "%s\n", LABEL_WIDTH, label, text);
}

static void describe(struct buffer *out, const struct pane *pane, size_t per_row)
{
    size_t index = trace_selected(pane);
    if (index == NO_ENTRY)
        return;
    const struct record *record = trace_list_record(trace_list_of(pane), index);
    const struct record *request = trace_list_request_of(trace_list_of(pane), index);
    if (*record->meaning)
        buffer_printf(out, PAGE_HEADING "%s\n", record->meaning);
    if (record->bytes.size > 0) {
        buffer_printf(out, "%zu byte%s %s the projector", record->bytes.size,
                      text_plural(record->bytes.size), record_is_sent(record) ? "to" : "from");
        if (record->round_trip != NO_ROUND_TRIP)
            buffer_printf(out, ", after %ld ms", usec_to_ms(record->round_trip));
        buffer_add_text(out, "\n");
        add_bytes(out, pane->projector->state, record, request, per_row);
    }
    add_fact(out, "warning", record->warning);
    add_fact(out, "request", request ? request->meaning : "");
    add_fact(out, "time", CLOCK_ISO_TEXT(record->time));
}

void detail_show(struct pane *pane)
{
    LOCAL_BUFFER(page);
    describe(&page, pane, PAGE_BYTES_PER_ROW);
    if (page.size > 0)
        dialog_page(pane->shell, "Frame", buffer_text(&page));
}

void detail_draw(struct pane *pane, struct rect box)
{
    LOCAL_BUFFER(page);
    struct pen pen = pen_on_top(box);
    draw_box(box, STYLE_FAINT);
    pen_put(&pen, STYLE_STRONG, " Frame ");
    pen = pen_in(rect_inset(box, 2, 1));
    describe(&page, pane, (size_t)int_max((pen.area.width - LABEL_WIDTH - 3) / 4, 1));
    pen_page(&pen, buffer_text(&page));
}
