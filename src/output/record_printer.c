#include "output/record_printer.h"

#include "output/json.h"
#include "output/trace_layout.h"

static int add_piece(const char *piece, size_t size, void *text)
{
    buffer_add(text, (struct span){(const uint8_t *)piece, size});
    return 0;
}

static void add_json(struct buffer *text, const char *before, json_t *value, const char *after)
{
    buffer_add_text(text, before);
    json_dump_callback(value, add_piece, text, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
    buffer_add_text(text, after);
    json_decref(value);
}

void record_printer_start(struct record_printer *printer, struct result *result,
                          const char *address)
{
    *printer = (struct record_printer){.result = result};
    if (result_is_text(result) && address)
        result_add_text(result, "%s", address);
    else if (address)
        add_json(&printer->text, "{\"address\": ", json_of_text(address), ", \"frames\": [\n");
    else if (!result_is_text(result))
        buffer_add_text(&printer->text, "{\"frames\": [\n");
}

void record_printer_add(struct record_printer *printer, const struct record *record)
{
    const struct printer *to = &printer->result->printer;
    struct layout layout = {.width = to->width, .is_ascii = !to->has_unicode};
    if (result_is_text(printer->result))
        layout_print(&printer->text, &layout, record);
    else /* The comma leads, so that each line is whole when it is printed. */
        add_json(&printer->text, printer->count > 0 ? ", " : "  ", json_of_record(record), "\n");
    printer->count++;
}

void record_printer_flush(struct record_printer *printer)
{
    if (printer->text.size > 0)
        result_stream(printer->result, buffer_text(&printer->text));
    buffer_clear(&printer->text);
}

void record_printer_finish(struct record_printer *printer, json_t *summary)
{
    if (result_is_text(printer->result))
        json_decref(summary);
    else if (summary)
        add_json(&printer->text, "], \"summary\": ", summary, "}\n");
    else
        buffer_add_text(&printer->text, "]}\n");
    record_printer_flush(printer);
    buffer_free(&printer->text);
}
