/* Every text goes through html_add(), which escapes it. */
#include "output/site_page.h"

#include "base/paths.h"
#include "base/text.h"
#include "output/html.h"
#include "output/report_page.h"

static bool has_report(const struct site_row *row)
{
    return json_is_array(json_object_get(row->result, "faults"));
}

/* A file's name holds nothing that a link gives a meaning to. */
static void add_name(struct buffer *out, const struct site_row *row)
{
    if (has_report(row))
        html_add(out, "<a href=\"%s\">%s</a>", paths_base_name(text_at(row->result, "file")),
                 row->name);
    else
        html_add(out, "%s", row->name);
}

static void add_fault(struct buffer *out, const struct site_row *row, const char *text,
                      const char *advice)
{
    html_add(out, "<li><b>");
    add_name(out, row);
    html_add(out, ": %s.</b> %s</li>\n", text, advice);
}

static void add_faults(struct buffer *out, struct site_rows rows)
{
    LOCAL_BUFFER(faults);
    LOCAL_BUFFER(unchecked);
    for (const struct site_row *row = rows.items; row < rows.items + rows.count; row++) {
        const json_t *list = json_object_get(row->result, "faults");
        for (size_t i = 0; i < json_array_size(list); i++)
            add_fault(&faults, row, text_at(json_array_get(list, i), "text"),
                      text_at(json_array_get(list, i), "advice"));
        if (!has_report(row))
            add_fault(&faults, row, "No report", buffer_text(&row->problem));
        else if (!json_is_array(json_object_get(row->result, "errors")))
            buffer_add_item(&unchecked, ", ", row->name);
    }
    html_add(out, "<h2>Open faults</h2>\n");
    if (faults.size > 0)
        buffer_printf(out, "<ol class=\"box\">\n%s</ol>\n", buffer_text(&faults));
    else
        html_add(out, "<p class=\"box\">None found in what was checked.</p>\n");
    if (unchecked.size > 0)
        html_add(out,
                 "<p class=\"unchecked\">Some or all of their own errors were " NOT_CHECKED
                 ": %s.</p>\n",
                 buffer_text(&unchecked));
}

static void add_row(struct buffer *out, const struct site_row *row)
{
    html_add(out, "<tr><th>");
    add_name(out, row);
    html_add(out, "<small>%s</small></th><td>%s<small>%s</small></td>",
             text_alike(row->room, row->name) ? "" : row->room,
             has_report(row) ? text_at(row->result, "model-label") : buffer_text(&row->model),
             buffer_text(&row->port));
    for (enum site_column column = SITE_COLUMN_POWER; column < SITE_COLUMN_COUNT; column++) {
        struct cell cell = site_row_cell(row, column);
        bool is_unchecked = !has_report(row) || cell.tone == TONE_ABSENT;
        html_add(out, "<td class=\"%s\">%s</td>",
                 is_unchecked            ? "unchecked"
                 : cell.tone == TONE_BAD ? "bad"
                                         : "",
                 is_unchecked ? NOT_CHECKED : cell.text);
    }
    html_add(out, "</tr>\n");
}

void site_page(struct buffer *out, struct site_heading heading, struct site_rows rows)
{
    bool is_simulated = false;
    for (size_t i = 0; i < rows.count; i++)
        is_simulated |= json_is_true(json_object_get(rows.items[i].result, "simulated"));
    LOCAL_TEXT(count) = xasprintf("%zu projector%s", rows.count, text_plural(rows.count));
    html_add_head(out, "Site hand-over report", heading.site ? heading.site : count);
    html_add(out, "<header><h1>Site hand-over report</h1><p>%s</p></header>\n", count);
    if (is_simulated)
        html_add(out, "<p class=\"box simulated\"><b>Simulated.</b> Reports here were taken from "
                      "projcon's demo, not from projectors.</p>\n");
    html_add(out,
             "<dl class=\"fields\">\n<div><dt>Site</dt><dd>%s</dd></div>\n"
             "<div><dt>Technician</dt><dd>%s</dd></div>\n",
             heading.site, heading.technician);
    html_add_date(out, heading.date);
    html_add(out, "</dl>\n");
    add_faults(out, rows);
    html_add(out, "<h2>Projectors</h2>\n<table>\n<thead><tr>");
    for (enum site_column column = 0; column < SITE_COLUMN_COUNT; column++)
        html_add(out, "<th>%s</th>", site_column_titles[column]);
    html_add(out, "</tr></thead>\n");
    for (size_t i = 0; i < rows.count; i++)
        add_row(out, &rows.items[i]);
    html_add(out, "</table>\n<footer>Read over the control links by " PACKAGE_STRING
                  ". Each name leads to that projector's own report.</footer>\n</body>\n</html>\n");
}
