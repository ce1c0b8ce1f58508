/* Files that people edit and mail around: INI in any encoding, lists, snapshots and captures. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_text.h"
#include "base/textfile.h"
#include "base/utf8.h"
#include "capture/playback.h"
#include "capture/writer.h"
#include "commands/commissioning/snapshot_file.h"
#include "commands/site/sheet.h"
#include "fuzz/checks.h"
#include "fuzz/draw.h"
#include "fuzz/targets.h"
#include "model/models.h"
#include "output/traffic_summary.h"

/* Appends every entry with its line, or else the error. */
static void list_entries(struct buffer *out, struct span content)
{
    struct inifile file;
    struct error error;
    bool ok = inifile_parse(&file, content, "input", &error);
    if (!ok) {
        check_error(&error);
        assert_contains(error.message, "input:");
        buffer_add_text(out, error.message);
    }
    for (size_t i = 0; ok && i < file.section_count; i++) {
        const struct ini_section *section = &file.sections[i];
        for (size_t j = 0; j < section->entry_count; j++) {
            const struct ini_entry *entry = &section->entries[j];
            assert_ptr_equal(ini_find(section, entry->key), entry);
            assert_in_range(entry->line, 1, file.line_count);
            buffer_printf(out, "%zu [%s] %s=%s\n", entry->line, section->name, entry->key,
                          entry->value);
        }
    }
    inifile_free(&file);
}

static void save_as_notepad(struct buffer *out, struct span text)
{
    buffer_add_text(out, "\xEF\xBB\xBF");
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '\n')
            buffer_add_byte(out, '\r');
        buffer_add_byte(out, text.data[i]);
    }
    buffer_add_byte(out, 0x1A);
}

void fuzz_ini(struct span input)
{
    struct buffer text = {0};
    struct buffer saved = {0};
    struct buffer before = {0};
    struct buffer after = {0};
    struct error error;
    list_entries(&before, input);
    if (textfile_decode(&text, input, "input", &error)) {
        assert_true(utf8_is_valid(buffer_span(&text)));
        assert_false(span_has(buffer_span(&text), '\r'));
        save_as_notepad(&saved, buffer_span(&text));
        list_entries(&after, buffer_span(&saved));
        assert_string_equal(buffer_text(&after), buffer_text(&before));
    }
    buffer_free(&text);
    buffer_free(&saved);
    buffer_free(&before);
    buffer_free(&after);
}

/* However a spreadsheet cuts the line into cells, none may be a formula. */
static void check_cell_for_output(const char *cell)
{
    LOCAL_BUFFER(line);
    struct arena arena = {0};
    csv_text_add_cell(&line, cell);
    for (const char *separator = ",;"; *separator; separator++) {
        struct csv_rows rows = csv_text_parse(&arena, buffer_span(&line), *separator);
        assert_in_range(rows.count, 0, 1);
        for (size_t i = 0; rows.count > 0 && i < rows.items->cell_count; i++)
            assert_int_equal(strspn(rows.items->cells[i], "=+-@"), 0);
    }
    arena_free(&arena);
}

void fuzz_sheet(struct span input)
{
    LOCAL_BUFFER(text);
    struct inifile file = {0};
    struct error error;
    bool ok = textfile_decode(&text, input, "input", &error) &&
              sheet_parse(&file, buffer_span(&text), "input", &error);
    if (!ok) {
        check_error(&error);
        assert_contains(error.message, "input:");
    }
    for (size_t i = 0; ok && i < file.section_count; i++) {
        const struct ini_section *row = &file.sections[i];
        assert_true(row->line > (i > 0 ? row[-1].line : 1));
        check_cell_for_output(row->name);
        for (size_t j = 0; j < row->entry_count; j++) {
            assert_ptr_equal(ini_find(row, row->entries[j].key), &row->entries[j]);
            check_cell_for_output(row->entries[j].value);
        }
    }
    inifile_free(&file);
}

static void assert_same_settings(const struct setting_values *actual,
                                 const struct setting_values *expected)
{
    for (size_t i = 0; i < expected->model->control_count; i++) {
        const struct control *control = &expected->model->controls[i];
        const struct value *value = setting_values_get(expected, control);
        if (value && control->is_saved && !setting_is(setting_values_at(actual, control), value))
            fail_msg("%s %s did not come back", control->name, value->text);
    }
}

static void write_and_read(const struct snapshot *snapshot)
{
    const struct setting_values *settings = snapshot_settings(snapshot);
    struct buffer file = {0};
    struct snapshot again = {0};
    struct error error;
    snapshot_compose(&file, settings, 1, "", false);
    if (snapshot_parse(&again, buffer_span(&file), "output", snapshot->model, &error))
        assert_same_settings(snapshot_settings(&again), settings);
    else if (setting_values_count(settings) > 0)
        fail_msg("%s", error.message);
    snapshot_free(&again);
    buffer_free(&file);
}

void fuzz_snapshot(struct span input)
{
    struct snapshot snapshot = {0};
    struct error error;
    if (names_a_path(input))
        return;
    if (snapshot_parse(&snapshot, input, "input", WL6700U, &error)) {
        check_printable(snapshot.warning ? snapshot.warning->message : "");
        write_and_read(&snapshot);
        if (snapshot_fit(&snapshot, XL6600U, &error))
            write_and_read(&snapshot);
    } else {
        check_error(&error);
        assert_contains(error.message, "input:");
    }
    snapshot_free(&snapshot);
}

struct copier {
    struct traffic_summary *summary;
    struct capture *copy;
    struct buffer frames;
};

static void note_frame(struct buffer *frames, const struct record *record)
{
    if (record->bytes.size == 0)
        return;
    buffer_printf(frames, "%d %s ", (int)record->kind, CLOCK_ISO_TEXT(record->time));
    buffer_add(frames, record->bytes);
}

static void on_begin(void *context, const struct tracker *tracker)
{
    traffic_summary_begin(((struct copier *)context)->summary, tracker_state(tracker)->model);
}

static void on_record(void *context, const struct record *record, const struct tracker *tracker)
{
    struct copier *copier = context;
    struct error error;
    check_record(NULL, record);
    traffic_summary_add(copier->summary, record, tracker_state(tracker));
    note_frame(&copier->frames, record);
    capture_append(copier->copy, record);
    assert_int_not_equal(capture_check(copier->copy, &error), CAPTURE_FAILED);
}

static void on_bad_line(void *context, const struct error *error)
{
    (void)context;
    check_error(error);
}

static void assert_holds_frames(const char *path, struct span expected)
{
    struct buffer frames = {0};
    struct error error;
    struct capture_reader *reader = capture_reader_open(path, NULL, NULL, &error);
    assert_non_null(reader);
    for (enum capture_found found; (found = capture_reader_next(reader, &error)) != CAPTURE_END;) {
        if (found == CAPTURE_RECORD)
            note_frame(&frames, &reader->line.record);
        else if (found != CAPTURE_HEADER)
            fail_msg("%s", error.message);
    }
    assert_bytes(buffer_span(&frames), expected);
    capture_reader_close(reader);
    buffer_free(&frames);
}

/* With no slash, a header can name no file outside the scratch folder and the models. */
static void write_without_slashes(const char *path, struct span content)
{
    FILE *file = fopen(path, "wbe");
    assert_non_null(file);
    for (size_t i = 0; i < content.size; i++)
        putc(content.data[i] == '/' ? '|' : content.data[i], file);
    assert_int_equal(fclose(file), 0);
}

static void play(const char *path, struct copier *copier)
{
    struct overrides none = {0};
    struct playback_listener listener = {
        .begin = on_begin, .record = on_record, .bad_line = on_bad_line, .context = copier};
    struct error error;
    struct capture_models models = {.overrides = &none, .capture_path = path};
    if (!playback_run(&models, &listener, &error))
        check_error(&error);
    struct table table = {0};
    json_decref(traffic_summary_describe(copier->summary, &table));
    table_free(&table);
    capture_models_free(&models);
}

void fuzz_capture(struct span input)
{
    static const char *path;
    static const char *copy_path;
    struct error error;
    if (!path) {
        path = scratch_path("input.capture");
        copy_path = scratch_path("copy.capture");
    }
    write_without_slashes(path, input);
    struct copier copier = {traffic_summary_new(), capture_open(copy_path, RAW, "", &error), {0}};
    assert_non_null(copier.copy);
    play(path, &copier);
    capture_close(copier.copy, NULL);
    assert_true(capture_finish_all(&error));
    assert_holds_frames(copy_path, buffer_span(&copier.frames));
    assert_int_equal(remove(copy_path), 0);
    buffer_free(&copier.frames);
    free(copier.summary);
}

static void assert_time_comes_back(usec time)
{
    struct capture_line line = {0};
    struct error error;
    char *text = xasprintf("%s note", CLOCK_ISO_TEXT(time));
    if (!capture_parse_line(&line, text, &error))
        fail_msg("%s", error.message);
    assert_int_equal(line.record.time, time);
    buffer_free(&line.bytes);
    buffer_free(&line.text);
    free(text);
}

/* A whole capture loads a model for each input, which leaves little time for its lines. */
void fuzz_capture_line(struct span input)
{
    struct capture_line line = {0};
    struct capture_header header = {0};
    struct error error;
    char *text = draw_text(input);
    if (!(*text == '#' ? capture_parse_header(&header, text + 1, &error)
                       : capture_parse_line(&line, text, &error))) {
        check_error(&error);
    } else if (line.record.meaning) {
        check_record(NULL, &line.record);
        assert_time_comes_back(line.record.time);
    }
    check_printable(header.model);
    check_printable(header.model_file);
    check_printable(header.link);
    buffer_free(&line.bytes);
    buffer_free(&line.text);
    free(text);
}
