/* The selected frame in full, with each byte labelled as address, function, data or end. */

#include "base/escape.h"
#include "base/text.h"
#include "model/frame_parts.h"
#include "output/trace_layout.h"
#include "ui/trace/trace.h"

enum {
    LABEL_WIDTH = 10,
    PAGE_BYTES_PER_ROW = 12,
};

static size_t run_size(const struct parts *parts, size_t at, size_t most)
{
    size_t size = 1;
    while (at + size < parts->count && size < most && parts->items[at + size] == parts->items[at])
        size++;
    return size;
}

static void add_bytes(struct buffer *out, const struct state *state, const struct record *record,
                      const struct record *request, size_t per_row)
{
    struct parts parts;
    if (!state || record->kind > RECORD_RECEIVED)
        frame_parts_fill(&parts, record->bytes, PART_UNKNOWN);
    else if (record->kind == RECORD_SENT)
        frame_parts_of_request(&parts, state->model, record->bytes);
    else
        frame_parts_of_reply(&parts, state->model, record->bytes,
                             request ? request->bytes : span_of(""));
    int widest = 0;
    for (size_t at = 0; at < parts.count; at++)
        widest = int_max(widest, (int)run_size(&parts, at, per_row));
    for (size_t at = 0; at < parts.count; at += run_size(&parts, at, per_row)) {
        struct span run = span_head(span_after(record->bytes, at), run_size(&parts, at, per_row));
        LOCAL_BUFFER(hex);
        layout_hex(&hex, run, record->is_masked);
        buffer_printf(out, "%-*s" PAGE_HANG "%-*s", LABEL_WIDTH, part_name(parts.items[at]),
                      widest * 3 + 1, buffer_text(&hex));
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
