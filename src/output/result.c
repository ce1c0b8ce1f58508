#include "output/result.h"

#include "base/escape.h"
#include "output/json.h"

bool result_is_text(const struct result *result)
{
    return result->printer.format == FORMAT_TEXT;
}

static void add_printable(struct result *result, const char *lines)
{
    if (result->printer.print)
        result->printer.print(result->printer.context, lines);
    else
        ARENA_PUSH(&result->arena, result->parts, result->part_count)->lines =
            arena_text(&result->arena, lines);
}

static void add_lines(struct result *result, const char *text)
{
    LOCAL_BUFFER(lines);
    result_escape_lines(&lines, text);
    add_printable(result, buffer_text(&lines));
}

void result_escape_lines(struct buffer *out, const char *text)
{
    struct span rest = span_of(text);
    do {
        struct span line = span_head(rest, span_find(rest, span_of("\n"), false));
        escape_unprintable(out, line);
        buffer_add_byte(out, '\n');
        rest = span_after(rest, line.size + 1);
    } while (rest.size > 0);
}

void result_add_text(struct result *result, const char *format, ...)
{
    LOCAL_BUFFER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    if (result_is_text(result))
        add_lines(result, buffer_text(&text));
}

void result_add_paragraph(struct result *result, const char *format, ...)
{
    LOCAL_BUFFER(text);
    struct table table = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    TABLE_ADD(&table, buffer_text(&text));
    result_add_table(result, &table);
}

void result_add_table(struct result *result, struct table *table)
{
    LOCAL_BUFFER(text);
    if (!result->printer.print) {
        ARENA_PUSH(&result->arena, result->parts, result->part_count)->table = *table;
        *table = (struct table){0};
    } else if (result_is_text(result) && table->row_count > 0) {
        table_format(&text, table, result->printer.width);
        add_lines(result, buffer_text(&text));
    }
    table_free(table);
}

void result_set_shape(struct result *result, json_t *shape, const char *problem_key)
{
    json_decref(result->document);
    result->document = shape;
    result->problem_key = problem_key;
}

static void complete(struct result *result, json_t *document, size_t dump_flags)
{
    result_set_shape(result, document, NULL);
    result->is_complete = true;
    if (result_is_text(result) || !result->printer.print)
        return;
    /* JSON's own escapes are printable, so add_lines() leaves them as they are. */
    LOCAL_TEXT(text) = json_dumps(document, dump_flags | JSON_REAL_PRECISION(12));
    add_lines(result, text ? text : "null");
}

void result_set_document(struct result *result, json_t *document)
{
    complete(result, document, JSON_INDENT(2));
}

void result_set_line(struct result *result, const char *text, json_t *document)
{
    result_add_text(result, "%s", text);
    complete(result, document, 0);
}

void result_stream(struct result *result, const char *lines)
{
    result->is_complete = true;
    add_printable(result, lines);
}

void result_finish(struct result *result)
{
    if (result->is_complete)
        return;
    if (!result->document)
        result_set_shape(result, json_object(), "problem");
    if (result->problem_key)
        json_object_set_new(result->document, result->problem_key,
                            json_of_text(result->problem.message));
    result_set_document(result, json_incref(result->document));
}

void result_free(struct result *result)
{
    for (size_t i = 0; i < result->part_count; i++)
        table_free(&result->parts[i].table);
    json_decref(result->document);
    arena_free(&result->arena);
}
