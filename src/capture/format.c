#include "capture/format.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/paths.h"
#include "model/unit_id.h"

enum {
    COMMENT_COLUMN = 48,
    MAX_TEXT = 8192,
};

static const struct capture_mark marks[] = {
    {">", RECORD_SENT, true, false},
    {"<", RECORD_RECEIVED, true, false},
    {"timeout", RECORD_TIMEOUT, false, false},
    {"setup>", RECORD_SETUP_SENT, true, false},
    {"setup<", RECORD_SETUP_RECEIVED, true, false},
    {"link-up", RECORD_LINK_UP, false, false},
    {"link-closed", RECORD_LINK_CLOSED, false, false},
    {"link-down", RECORD_LINK_DOWN, false, true},
    {"note", RECORD_NOTE, false, false},
    {"notice", RECORD_NOTICE, false, false},
    {"warning", RECORD_NOTICE, false, true},
};

const struct capture_mark *capture_format_find_mark(struct span word)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (span_same(word, span_of(marks[i].word), true))
            return &marks[i];
    }
    return NULL;
}

static const struct capture_mark *mark_of(const struct record *record)
{
    const struct capture_mark *mark = marks;
    while (mark->kind != record->kind)
        mark++;
    return record->kind == RECORD_NOTICE && *record->warning ? mark + 1 : mark;
}

static void add_text(struct buffer *out, const char *before, const char *text)
{
    buffer_add_text(out, before);
    escape_unprintable(out, span_head(span_of(text), MAX_TEXT));
}

/* A model that is not shipped cannot be found by its id, so its path is written too. */
static void add_model_file(struct buffer *out, const struct model *model)
{
    LOCAL_TEXT(folder) = paths_shipped_models();
    LOCAL_TEXT(shipped) = xasprintf("%s/%s.ini", folder, model->id);
    LOCAL_TEXT(shipped_path) = realpath(shipped, NULL);
    LOCAL_TEXT(path) = realpath(model->path, NULL);
    if (!path || !shipped_path || strcmp(path, shipped_path) != 0)
        add_text(out, "\n# model-file: ", path ? path : model->path);
}

static bool has_one_timeout(const struct model *model)
{
    for (size_t i = 0; i < model->command_count; i++) {
        if (model_timeout(model, model->commands[i]) != model_timeout(model, NULL))
            return false;
    }
    return true;
}

/* The reader trims spaces and takes " #" for a comment, so " a #1" becomes "\x20a \x231". */
static void add_bytes(struct buffer *out, struct span bytes)
{
    size_t start = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        if ((byte == ' ' && (i == 0 || i + 1 == bytes.size)) ||
            (byte == '#' && (i == 0 || bytes.data[i - 1] == ' '))) {
            escape_bytes(out, span_after(span_head(bytes, i), start));
            buffer_printf(out, "\\x%02X", byte);
            start = i + 1;
        }
    }
    escape_bytes(out, span_after(bytes, start));
}

void capture_format_header(struct buffer *out, const struct model *model, const char *link)
{
    buffer_printf(out, CAPTURE_TITLE "\n# format: %d", CAPTURE_FORMAT);
    add_text(out, "\n# model: ", model->id);
    add_model_file(out, model);
    add_text(out, "\n# link: ", link);
    if (model->is_network_form)
        buffer_add_text(out, "\n# frames: network");
    if (model->unit_ids.chosen > 0)
        add_text(out, "\n# unit-id: ", unit_id_chosen(model)->name);
    buffer_printf(out, "\n# line: %s\n# end:%s", LINE_TEXT(&model->line),
                  model->framing.end.size > 0 ? " " : "");
    add_bytes(out, model->framing.end);
    if (has_one_timeout(model))
        buffer_printf(out, "\n# timeout-ms: %ld", usec_to_ms(model_timeout(model, NULL)));
    buffer_add_byte(out, '\n');
}

static void add_comment(struct buffer *line, const struct record *record)
{
    bool has_round_trip = record->round_trip != NO_ROUND_TRIP;
    if (!*record->meaning && !*record->warning && !has_round_trip && record->parity_error_at == 0)
        return;
    int padding = line->size < COMMENT_COLUMN ? (int)(COMMENT_COLUMN - line->size) : 0;
    buffer_printf(line, "%*s  #", padding, "");
    if (record->parity_error_at > 0)
        buffer_printf(line, " " CAPTURE_PARITY_ERROR "%zu", record->parity_error_at);
    if (*record->meaning)
        add_text(line, " ", record->meaning);
    if (has_round_trip)
        buffer_printf(line, "%s %ld ms", *record->meaning ? "," : "",
                      usec_to_ms(record->round_trip));
    if (*record->warning)
        add_text(line, " ! ", record->warning);
}

void capture_format_record(struct buffer *line, const struct record *record)
{
    const struct capture_mark *mark = mark_of(record);
    buffer_clear(line);
    buffer_printf(line, "%s %s", CLOCK_ISO_TEXT(record->time), mark->word);
    if (mark->has_bytes) {
        buffer_add_byte(line, ' ');
        add_bytes(line, record->bytes);
    }
    if (mark->has_bytes || record->kind == RECORD_TIMEOUT) {
        add_comment(line, record);
    } else {
        if (*record->meaning)
            add_text(line, " ", record->meaning);
        if (*record->warning)
            add_text(line, *record->meaning ? ": " : " ", record->warning);
    }
    buffer_add_byte(line, '\n');
}
