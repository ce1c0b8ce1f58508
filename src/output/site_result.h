/* One command's results for a whole site, as text, JSON or CSV. */
#pragma once

#include "output/result.h"
#include "output/site_row.h"

struct site_rows {
    const struct site_row *items;
    size_t count;
};

struct site_columns {
    const char *const *names; /* of controls */
    size_t count;
};

/* The text forms. */
void site_result_add_status(struct result *result, struct site_rows rows);
void site_result_add_values(struct result *result, struct site_rows rows,
                            struct site_columns columns);
/* Each row's own lines beside its name, and then who is done and who is not. With `compares`,
 * status 1 without a problem is a difference. */
void site_result_add_lines(struct result *result, struct site_rows rows, bool compares);

/* The width of the names' column in site_result_add_lines(). */
size_t site_result_indent(struct site_rows rows);

json_t *site_result_json(struct site_rows rows);
void site_result_csv(struct buffer *out, struct site_rows rows, struct site_columns columns);
