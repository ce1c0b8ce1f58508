/* What one command came to on one projector of a site, and the words for it. */
#pragma once

#include <jansson.h>

#include "output/status_text.h"

enum site_row_state {
    SITE_ROW_NOT_STARTED,
    SITE_ROW_RAN,
    SITE_ROW_SKIPPED, /* the command is not for such a projector */
};

/* Owns all but the name and the room. Start with {0}. */
struct site_row {
    const char *name;
    const char *room;
    enum site_row_state state;
    struct buffer port;
    struct buffer model; /* its id; empty while it is not known */
    bool reports_errors; /* the model has a read of them */
    int exit_status;
    bool is_cut_short;      /* by a cancel */
    bool has_written;       /* a write went out to it */
    json_t *result;         /* what --json prints for one projector; NULL for nothing */
    struct buffer problem;  /* one line; empty for none */
    struct buffer lines;    /* its text and its messages, in order */
    struct buffer warnings; /* the messages besides the problem, a line each */
    struct buffer undo;     /* the command that restores what was written; empty for none */
};

void site_row_free(struct site_row *row);

/* The value of a control in the result. NULL if the result has no such key. */
const json_t *site_row_value(const struct site_row *row, const char *name);
/* Appends that value as `get` prints it, or the code that the model lacks. Else nothing. */
void site_row_add_value(struct buffer *out, const struct site_row *row, const char *name);
bool site_row_has_fault(const struct site_row *row);
/* Appends its errors, or else what its power says. */
void site_row_add_fault(struct buffer *out, const struct site_row *row);

/* A row of the status table. */
enum site_column {
    SITE_COLUMN_NAME,
    SITE_COLUMN_MODEL,
    SITE_COLUMN_POWER,
    SITE_COLUMN_INPUT,
    SITE_COLUMN_LAMP,
    SITE_COLUMN_ERRORS,
    SITE_COLUMN_COUNT,
};

extern const char *const site_column_titles[SITE_COLUMN_COUNT];

/* For the result of `status`. */
struct cell site_row_cell(const struct site_row *row, enum site_column column);
/* Whether its problem stands in place of all values. */
bool site_row_lacks_values(const struct site_row *row);
/* Appends "12 projectors, 1 with a fault, 2 not read". */
void site_rows_add_tally(struct buffer *out, const struct site_row *rows, size_t count);
