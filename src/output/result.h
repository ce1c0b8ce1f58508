/* What a command gives back, and the printing of it.
 *
 * A command adds its text and tables, and sets its JSON document, without asking which of them is
 * wanted. The result prints those of the user's format as soon as it has them, so that they keep
 * their order with warnings and questions. Without a print function it collects them instead. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "output/table.h"

enum output_format {
    FORMAT_TEXT,
    FORMAT_JSON,
};

struct printer {
    enum output_format format;
    size_t width; /* 0 for no limit */
    bool has_unicode;
    /* Gets whole, printable lines. NULL collects. */
    void (*print)(void *context, const char *lines);
    void *context;
};

/* Start with the printer, and the rest zero. */
struct result {
    struct printer printer;
    json_t *document;
    bool is_complete;        /* otherwise `document` is only the shape */
    const char *problem_key; /* of the shape */
    struct error problem;    /* the first line of the first failure; empty while there is none */
    struct result_part {
        struct table table;
        const char *lines; /* NULL for a table */
    } * parts;             /* those collected */
    size_t part_count;
    struct arena arena;
};

/* The text form. Each of these ends its last line and makes the text printable. */
/* Not wrapped: for values, and for commands to copy. */
void result_add_text(struct result *result, const char *format, ...) PRINTF_LIKE(2);
/* Wrapped to the user's width. */
void result_add_paragraph(struct result *result, const char *format, ...) PRINTF_LIKE(2);
/* Takes over the rows, and leaves `table` empty. */
void result_add_table(struct result *result, struct table *table);

/* The JSON form. Each of these takes over the reference. */
/* The document while nothing is known. It stands if the command fails before it has a better one;
 * the failure then goes under `problem_key`, unless that is NULL. */
void result_set_shape(struct result *result, json_t *shape, const char *problem_key);
/* The finished document. At most once. */
void result_set_document(struct result *result, json_t *document);
/* The whole result as one line in either form, for a command that then goes on running: whoever
 * waits for the line cannot wait for the end of the output. */
void result_set_line(struct result *result, const char *text, json_t *document);

/* For a printer in output/ that writes the format itself, such as record_printer. The lines are
 * whole and printable. No document follows them. */
void result_stream(struct result *result, const char *lines);
/* The one place that asks "text or JSON?". For output/ and the job, not for commands. */
bool result_is_text(const struct result *result);
/* Appends `text` with all but its newlines made printable, and ends its last line. */
void result_escape_lines(struct buffer *out, const char *text);
/* Makes the shape the document, if the command has given no other. */
void result_finish(struct result *result);
void result_free(struct result *result);
