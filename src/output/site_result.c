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

static bool fits(const struct table *table, const struct result *result)
{
    return result->printer.width == 0 || table_least_width(table) <= result->printer.width;
}

/* The first `label_count` cells say which projector it is. Its problem stands below the values, or
 * in their place. A name above `longest_name` gets a line of its own. */
static void add_row(struct table *table, const char **cells, size_t label_count, size_t value_count,
                    const char *problem, size_t longest_name)
{
    if (utf8_columns(cells[0]) > longest_name) {
        TABLE_ADD(table, cells[0]);
        cells[0] = "";
    }
    if (value_count > 0 || !*problem) {
        table_add(table, cells, label_count + value_count);
        for (size_t i = 0; i < label_count; i++)
            cells[i] = "";
    }
    cells[label_count] = problem;
    if (*problem)
        table_add(table, cells, label_count + 1);
}

static struct table status_table(struct site_rows rows, bool has_model, size_t longest_name)
{
    struct table table = {0};
    const size_t label_count = has_model ? 2 : 1;
    const size_t value_count = SITE_COLUMN_COUNT - SITE_COLUMN_POWER;
    for (size_t i = 0; i <= rows.count; i++) {
        const struct site_row *row = i > 0 ? &rows.items[i - 1] : NULL;
        const char *problem = row ? buffer_text(&row->problem) : "";
        const char *cells[SITE_COLUMN_COUNT];
        size_t count = 0;
        for (enum site_column column = 0; column < SITE_COLUMN_COUNT; column++) {
            if (has_model || column != SITE_COLUMN_MODEL)
                cells[count++] = row ? arena_text(&table.arena, site_row_cell(row, column).text)
                                     : site_column_titles[column];
        }
        const char *mark = row && site_row_has_fault(row) ? "!" : *problem ? "?" : " ";
        LOCAL_TEXT(name) = xasprintf("%s %s", mark, row ? row->name : cells[0]);
        cells[0] = name;
        add_row(&table, cells, label_count, row && site_row_lacks_values(row) ? 0 : value_count,
                problem, longest_name);
    }
    return table;
}

void site_result_add_status(struct result *result, struct site_rows rows)
{
    static const struct {
        bool has_model;
        size_t longest_name;
    } layouts[] = {{true, SIZE_MAX}, {false, SIZE_MAX}, {false, MAX_INDENT}};
    struct table table = {0};
    for (size_t i = 0; i < COUNT_OF(layouts) && (i == 0 || !fits(&table, result)); i++) {
        table_free(&table);
        table = status_table(rows, layouts[i].has_model, layouts[i].longest_name);
    }
    result_add_table(result, &table);
    LOCAL_BUFFER(tally);
    site_rows_add_tally(&tally, rows.items, rows.count);
    result_add_paragraph(result, "%s.", buffer_text(&tally));
}

static struct table values_table(struct site_rows rows, struct site_columns columns,
                                 bool has_problems, size_t longest_name)
{
    struct table table = {0};
    const char **cells = arena_array(&table.arena, columns.count + 1, sizeof *cells);
    cells[0] = site_column_titles[SITE_COLUMN_NAME];
    memcpy(cells + 1, columns.names, columns.count * sizeof *cells);
    table_add(&table, cells, columns.count + 1);
    for (const struct site_row *row = rows.items; row < rows.items + rows.count; row++) {
        bool has_value = false;
        cells[0] = row->name;
        for (size_t i = 0; i < columns.count; i++) {
            struct buffer value = {0};
            site_row_add_value(&value, row, columns.names[i]);
            has_value |= value.size > 0;
            cells[i + 1] = arena_adopt(&table.arena, buffer_release(&value));
        }
        add_row(&table, cells, 1, has_value ? columns.count : 0,
                has_problems ? buffer_text(&row->problem) : "", longest_name);
    }
    return table;
}

/* The columns that do not fit follow in a further table. */
void site_result_add_values(struct result *result, struct site_rows rows,
                            struct site_columns columns)
{
    size_t longest_name = result->printer.width > 0 ? result->printer.width / 2 : SIZE_MAX;
    for (size_t first = 0; first < columns.count;) {
        struct site_columns part = {columns.names + first, columns.count - first};
        struct table table = values_table(rows, part, first == 0, longest_name);
        while (part.count > 1 && !fits(&table, result)) {
            part.count--;
            table_free(&table);
            table = values_table(rows, part, first == 0, longest_name);
        }
        if (first > 0)
            result_add_text(result, "%s", "");
        result_add_table(result, &table);
        first += part.count;
    }
}

size_t site_result_indent(struct site_rows rows)
{
    size_t indent = 0;
    for (size_t i = 0; i < rows.count; i++) {
        size_t needed = utf8_columns(rows.items[i].name) + 2;
        indent = needed > indent && needed <= MAX_INDENT ? needed : indent;
    }
    return indent > 0 ? indent : 2;
}

static void add_own_lines(struct result *result, const struct site_row *row, size_t indent)
{
    LOCAL_BUFFER(text);
    size_t used = utf8_columns(row->name);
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
    VERDICT_CUT_SHORT,
    VERDICT_CUT_BEFORE_WRITING,
    VERDICT_NOT_STARTED,
    VERDICT_COUNT,
};

static enum site_verdict verdict_of(const struct site_row *row, bool compares)
{
    if (row->state != SITE_ROW_RAN)
        return row->state == SITE_ROW_SKIPPED ? VERDICT_SKIPPED : VERDICT_NOT_STARTED;
    if (row->exit_status == 0)
        return VERDICT_DONE;
    if (row->is_cut_short)
        return row->has_written ? VERDICT_CUT_SHORT : VERDICT_CUT_BEFORE_WRITING;
    return compares && row->exit_status == 1 && row->problem.size == 0 ? VERDICT_DIFFERENT
                                                                       : VERDICT_FAILED;
}

void site_result_add_lines(struct result *result, struct site_rows rows, bool compares)
{
    const char *const titles[VERDICT_COUNT] = {compares ? "Matching" : "Done",
                                               "Different",
                                               "Failed",
                                               "Skipped",
                                               "Cancelled after a write",
                                               "Cancelled, unchanged",
                                               "Not started"};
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
