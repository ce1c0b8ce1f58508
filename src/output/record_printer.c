#include "output/record_printer.h"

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

void record_printer_start(struct record_printer *printer, const struct job *job,
                          const char *address)
{
    *printer = (struct record_printer){.job = job};
    if (job_wants_json(job) && address)
        add_json(&printer->text, "{\"address\": ", json_of_text(address), ", \"frames\": [\n");
    else if (job_wants_json(job))
        buffer_add_text(&printer->text, "{\"frames\": [\n");
    else if (address)
        job_print(job, "%s", address);
}

void record_printer_add(struct record_printer *printer, const struct record *record)
{
    const struct job_user *user = printer->job->user;
    struct layout layout = {.width = user->width, .is_ascii = !user->has_unicode};
    /* The comma leads, so that each line is whole when it is printed. */
    if (job_wants_json(printer->job))
        add_json(&printer->text, printer->count > 0 ? ", " : "  ", json_of_record(record), "\n");
    else
        layout_print(&printer->text, &layout, record);
    printer->count++;
}

void record_printer_flush(struct record_printer *printer)
{
    /* Records are printable already, and a second pass would slow a large capture down. */
    if (printer->text.size > 0)
        job_print_verbatim(printer->job, buffer_text(&printer->text));
    buffer_clear(&printer->text);
}

void record_printer_finish(struct record_printer *printer, json_t *summary)
{
    if (job_wants_json(printer->job) && summary)
        add_json(&printer->text, "], \"summary\": ", json_incref(summary), "}\n");
    else if (job_wants_json(printer->job))
        buffer_add_text(&printer->text, "]}\n");
    json_decref(summary);
    record_printer_flush(printer);
    buffer_free(&printer->text);
}
