/* Prints records as they come, as lines of the trace or as the `frames` of one JSON document. */
#pragma once

#include "output/result.h"
#include "protocol/record.h"

struct record_printer {
    struct result *result;
    struct buffer text;
    size_t count;
};

/* `address` leads the output, unless it is NULL. */
void record_printer_start(struct record_printer *printer, struct result *result,
                          const char *address);
/* `record` is in wall time. Nothing shows until the next flush. */
void record_printer_add(struct record_printer *printer, const struct record *record);
void record_printer_flush(struct record_printer *printer);
/* Ends the document, with `summary` in it unless that is NULL. Takes over the reference. */
void record_printer_finish(struct record_printer *printer, json_t *summary);
