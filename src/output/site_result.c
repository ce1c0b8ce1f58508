#include "output/site_result.h"

#include <string.h>

#include "base/csv_text.h"
#include "base/text.h"
#include "base/utf8.h"
#include "output/json.h"

enum {
    MAX_NAMES_LISTED = 20,
    MAX_INDENT = 20,
};

void site_result_add_status(struct result *result, struct site_rows rows)
{
    struct table table = {0};
    const char *cells[SITE_COLUMN_COUNT];
    memcpy(cells, site_column_titles, sizeof cells);
    LOCAL_TEXT(first_title) = xasprintf("  %s", cells[SITE_COLUMN_NAME]);
    cells[SITE_COLUMN_NAME] = first_title;
    table_add(&table, cells, SITE_COLUMN_COUNT);
    for (const struct site_row *row = rows.items; row < rows.items + rows.count; row++) {
        for (enum site_column column = 0; column < SITE_COLUMN_COUNT; column++)
            cells[column] = arena_text(&table.arena, site_row_cell(row, column).text);
        const char *problem = buffer_text(&row->problem);
        LOCAL_TEXT(name) = xasprintf("%c %s",
                                     site_row_has_fault(row) ? '!'
                                     : *problem              ? '?'
                                                             : ' ',
                                     row->name);
        cells[SITE_COLUMN_NAME] = name;
        if (!site_row_lacks_values(row)) {
            table_add(&table, cells, SITE_COLUMN_COUNT);
            cells[SITE_COLUMN_NAME] = cells[SITE_COLUMN_MODEL] = "";
        }
        if (*problem)
            TABLE_ADD(&table, cells[SITE_COLUMN_NAME], cells[SITE_COLUMN_MODEL], problem);
    }
    result_add_table(result, &table);
    LOCAL_BUFFER(tally);
    site_rows_add_tally(&tally, rows.items, rows.count);
    result_add_paragraph(result, "%s.", buffer_text(&tally));
}

void site_result_add_values(struct result *result, struct site_rows rows,
                            struct site_columns columns)
{
    struct table table = {0};
    const char **cells = arena_array(&table.arena, columns.count + 2, sizeof *cells);
    cells[0] = site_column_titles[SITE_COLUMN_NAME];
    memcpy(cells + 1, columns.names, columns.count * sizeof *cells);
    cells[columns.count + 1] = "";
    table_add(&table, cells, columns.count + 2);
    for (const struct site_row *row = rows.items; row < rows.items + rows.count; row++) {
        bool has_value = false;
        cells[0] = row->name;
        for (size_t i = 0; i < columns.count; i++) {
            struct buffer value = {0};
            site_row_add_value(&value, row, columns.names[i]);
            has_value |= value.size > 0;
            cells[i + 1] = arena_adopt(&table.arena, buffer_release(&value));
        }
        size_t last = has_value ? columns.count + 1 : 1;
        cells[last] = buffer_text(&row->problem);
        table_add(&table, cells, last + 1);
    }
    result_add_table(result, &table);
}

size_t site_result_indent(struct site_rows rows)
{
    size_t indent = 0;
    for (size_t i = 0; i < rows.count; i++) {
        size_t needed = utf8_length(rows.items[i].name) + 2;
        indent = needed > indent && needed <= MAX_INDENT ? needed : indent;
    }
    return indent > 0 ? indent : 2;
}

static void add_own_lines(struct result *result, const struct site_row *row, size_t indent)
{
    LOCAL_BUFFER(text);
    size_t used = utf8_length(row->name);
    buffer_add_text(&text, row->name);
    if (used + 2 > indent) {
        buffer_add_byte(&text, '\n');
        used = 0;
    }
    bool has_lines = row->state == SITE_ROW_RAN && row->lines.size > 0;
    for (struct span rest = buffer_span(has_lines ? &row->lines : &row->problem); rest.size > 0;) {
        struct span line = span_head(rest, span_find(rest, span_of("\n"), false));
        rest = span_after(rest, line.size + 1);
        if (line.size == 0)
            continue;
        buffer_printf(&text, "%*s%.*s\n", (int)(indent - used), "", (int)line.size,
                      (const char *)line.data);
        used = 0;
    }
    if (row->undo.size > 0)
        buffer_printf(&text, "%*sTo restore the old values:\n%*s  %s\n", (int)indent, "",
                      (int)indent, "", buffer_text(&row->undo));
    result_add_text(result, "%s", buffer_text(&text));
}

enum site_verdict {
    VERDICT_DONE,
    VERDICT_DIFFERENT,
    VERDICT_FAILED,
    VERDICT_SKIPPED,
    VERDICT_NOT_STARTED,
    VERDICT_COUNT,
};

static enum site_verdict verdict_of(const struct site_row *row, bool compares)
{
    if (row->state != SITE_ROW_RAN)
        return row->state == SITE_ROW_SKIPPED ? VERDICT_SKIPPED : VERDICT_NOT_STARTED;
    if (row->exit_status == 0)
        return VERDICT_DONE;
    return compares && row->exit_status == 1 && row->problem.size == 0 ? VERDICT_DIFFERENT
                                                                       : VERDICT_FAILED;
}

void site_result_add_lines(struct result *result, struct site_rows rows, bool compares)
{
    const char *const titles[VERDICT_COUNT] = {compares ? "Matching" : "Done", "Different",
                                               "Failed", "Skipped", "Not started"};
    size_t indent = site_result_indent(rows);
    for (size_t i = 0; i < rows.count; i++)
        add_own_lines(result, &rows.items[i], indent);
    result_add_text(result, "%s", "");
    struct table table = {0};
    for (enum site_verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        LOCAL_BUFFER(names);
        size_t count = 0;
        for (size_t i = 0; i < rows.count; i++) {
            if (verdict_of(&rows.items[i], compares) == verdict && ++count <= MAX_NAMES_LISTED)
                buffer_add_item(&names, ", ", rows.items[i].name);
        }
        if (count > MAX_NAMES_LISTED)
            buffer_printf(&names, " and %zu more", count - MAX_NAMES_LISTED);
        LOCAL_TEXT(title) = xasprintf("%s (%zu):", titles[verdict], count);
        if (count > 0)
            TABLE_ADD(&table, title, buffer_text(&names));
    }
    result_add_table(result, &table);
}

json_t *site_result_json(struct site_rows rows)
{
    json_t *array = json_array();
    for (const struct site_row *row = rows.items; row < rows.items + rows.count; row++)
        json_array_append_new(
            array,
            json_pack("{s:o, s:o, s:i, s:o, s:O?}", "name", json_of_text(row->name), "port",
                      json_of_text(buffer_text(&row->port)), "exit-status", row->exit_status,
                      "problem", json_of_text(buffer_text(&row->problem)), "result", row->result));
    return array;
}

static void add_csv_cell(struct buffer *out, const char *text, const char *end)
{
    csv_text_add_cell(out, text);
    buffer_add_text(out, end);
}

static bool is_ascii(struct span text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] >= 0x80)
            return false;
    }
    return true;
}

void site_result_csv(struct buffer *out, struct site_rows rows, struct site_columns columns)
{
    LOCAL_BUFFER(text);
    buffer_add_text(&text, "name,port,model,");
    for (size_t i = 0; i < columns.count; i++)
        add_csv_cell(&text, columns.names[i], ",");
    buffer_add_text(&text, "problem\r\n");
    for (const struct site_row *row = rows.items; row < rows.items + rows.count; row++) {
        add_csv_cell(&text, row->name, ",");
        add_csv_cell(&text, buffer_text(&row->port), ",");
        add_csv_cell(&text, buffer_text(&row->model), ",");
        for (size_t i = 0; i < columns.count; i++) {
            LOCAL_BUFFER(value);
            site_row_add_value(&value, row, columns.names[i]);
            /* -5 must stay a number. */
            if (json_is_number(site_row_value(row, columns.names[i])))
                buffer_printf(&text, "%s,", buffer_text(&value));
            else
                add_csv_cell(&text, buffer_text(&value), ",");
        }
        add_csv_cell(&text, buffer_text(&row->problem), "\r\n");
    }
    /* Without this mark Excel reads UTF-8 as Windows-1252. Scripts are better off without it. */
    if (!is_ascii(buffer_span(&text)))
        buffer_add_text(out, "\xEF\xBB\xBF");
    buffer_add(out, buffer_span(&text));
}
