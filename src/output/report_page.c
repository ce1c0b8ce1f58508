/* Every text from the facts goes through html_add(), which escapes it. */
#include "output/report_page.h"

#include <string.h>

#include "base/paths.h"
#include "output/html.h"

static bool has_text(const json_t *object, const char *key, const char *word)
{
    return strcmp(text_at(object, key), word) == 0;
}

static size_t count_where(const json_t *array, const char *key, const char *word)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(array); i++)
        count += has_text(json_array_get(array, i), key, word);
    return count;
}

static void add_heading(struct buffer *out, const json_t *facts)
{
    const char *place = *text_at(facts, "room") ? text_at(facts, "room") : text_at(facts, "site");
    html_add_head(out, "Projector hand-over report",
                  *place ? place : text_at(facts, "model-label"));
    html_add(out, "<header><h1>Projector hand-over report</h1><p>%s</p></header>\n",
             text_at(facts, "model-label"));
    if (json_is_true(json_object_get(facts, "simulated")))
        html_add(out, "<p class=\"box simulated\"><b>Simulated.</b> This report was taken from "
                      "projcon's demo, not from a projector.</p>\n");
    html_add(out,
             "<dl class=\"fields\">\n<div><dt>Site</dt><dd>%s</dd></div>\n"
             "<div><dt>Room</dt><dd>%s</dd></div>\n<div><dt>Technician</dt><dd>%s</dd></div>\n",
             text_at(facts, "site"), text_at(facts, "room"), text_at(facts, "technician"));
    html_add_date(out, text_at(facts, "date"));
    html_add(out, "</dl>\n");
}

static void add_notes(struct buffer *out, const json_t *notes)
{
    if (json_array_size(notes) > 0)
        html_add(out, "<h2>Notes</h2>\n");
    for (size_t i = 0; i < json_array_size(notes); i++)
        html_add(out, "<p class=\"note\">%s</p>\n", json_string_value(json_array_get(notes, i)));
}

static void add_faults(struct buffer *out, const json_t *facts)
{
    const json_t *faults = json_object_get(facts, "faults");
    html_add(out, "<h2>Open faults</h2>\n");
    const json_t *checks = json_object_get(facts, "error-checks");
    const char *gap = json_is_array(json_object_get(facts, "errors")) ? ""
                      : count_where(checks, "result", NOT_CHECKED) < json_array_size(checks)
                          ? "Some of the projector's own errors were " NOT_CHECKED "."
                          : "The projector's own errors were " NOT_CHECKED ".";
    if (json_array_size(faults) == 0) {
        html_add(out, "<p class=\"box\">None found in what was checked.%s%s</p>\n", *gap ? " " : "",
                 gap);
        return;
    }
    html_add(out, "<ol class=\"box\">\n");
    for (size_t i = 0; i < json_array_size(faults); i++)
        html_add(out, "<li><b>%s.</b> %s</li>\n", text_at(json_array_get(faults, i), "text"),
                 text_at(json_array_get(faults, i), "advice"));
    html_add(out, "</ol>\n");
    if (*gap)
        html_add(out, "<p class=\"unchecked\">%s</p>\n", gap);
}

/* `common_reason` stands above the table, and is not repeated. */
static void add_fact(struct buffer *out, const json_t *fact, const char *common_reason)
{
    bool differs = has_text(fact, "result", "differs");
    html_add(out, differs ? "<tr class=\"differs\">" : "<tr>");
    html_add(out,
             json_is_null(json_object_get(fact, "value")) ? "<th>%s</th><td class=\"unchecked\">%s"
                                                          : "<th>%s</th><td>%s",
             text_at(fact, "label"), text_at(fact, "text"));
    if (*text_at(fact, "reason") && !has_text(fact, "reason", common_reason))
        html_add(out, "<small>%s</small>", text_at(fact, "reason"));
    if (differs)
        html_add(out, "<small>expected %s</small>", text_at(fact, "expected-text"));
    html_add(out, "</td></tr>\n");
}

static void add_fact_table(struct buffer *out, const char *title, const json_t *list)
{
    html_add(out, "<h2>%s</h2>\n<table class=\"facts\">\n", title);
    for (size_t i = 0; i < json_array_size(list); i++)
        add_fact(out, json_array_get(list, i), "");
    html_add(out, "</table>\n");
}

static long number_at(const json_t *object, const char *key)
{
    return (long)json_integer_value(json_object_get(object, key));
}

static void add_link(struct buffer *out, const json_t *link)
{
    html_add(out,
             "<h2>Control link</h2>\n<table class=\"facts\">\n"
             "<tr><th>Connection</th><td>%s</td></tr>\n",
             text_at(link, "settings"));
    buffer_printf(out,
                  "<tr><th>Requests</th><td>%ld sent, %ld answered</td></tr>\n"
                  "<tr><th>Time-outs</th><td>%ld</td></tr>\n"
                  "<tr><th>Corrupt replies</th><td>%ld</td></tr>\n"
                  "<tr><th>Round trip</th><td>%ld ms mean, %ld ms worst</td></tr>\n</table>\n",
                  number_at(link, "requests"), number_at(link, "answers"),
                  number_at(link, "time-outs"), number_at(link, "corrupt"),
                  number_at(link, "mean-round-trip-ms"), number_at(link, "worst-round-trip-ms"));
}

static void add_unchecked(struct buffer *out, const char *reason)
{
    html_add(out, "<p class=\"unchecked\">" NOT_CHECKED ": %s</p>\n", reason);
}

static void add_error_checks(struct buffer *out, const json_t *checks)
{
    if (json_array_size(checks) == 0) {
        add_unchecked(out, "this projector does not report errors");
        return;
    }
    html_add(out, "<ul class=\"checks\">\n");
    for (size_t i = 0; i < json_array_size(checks); i++) {
        const json_t *check = json_array_get(checks, i);
        bool is_set = has_text(check, "result", "set");
        html_add(out, "<li><span>%s</span> <span class=\"%s\">%s</span></li>\n",
                 text_at(check, "label"),
                 is_set                               ? "bad"
                 : has_text(check, "result", "clear") ? "good"
                                                      : "unchecked",
                 is_set ? "FAULT" : text_at(check, "result"));
    }
    html_add(out, "</ul>\n");
}

static void add_measure(struct buffer *out, const json_t *value, const char *unit)
{
    if (json_is_number(value))
        buffer_printf(out, "<td>%.2f %s</td>", json_number_value(value), unit);
    else if (json_is_string(value))
        html_add(out, "<td>%s</td>", json_string_value(value));
    else
        html_add(out, "<td class=\"unchecked\">" NOT_CHECKED "</td>");
}

static void add_input_check(struct buffer *out, const json_t *check)
{
    html_add(out, "<tr><th>%s</th>", text_at(check, "label"));
    if (has_text(check, "signal", "present")) {
        html_add(out, "<td class=\"good\">present</td>");
        add_measure(out, json_object_get(check, "resolution"), "");
        add_measure(out, json_object_get(check, "vertical-frequency"), "Hz");
        add_measure(out, json_object_get(check, "horizontal-frequency"), "kHz");
    } else if (has_text(check, "signal", NOT_CHECKED)) {
        html_add(out, "<td colspan=\"4\" class=\"unchecked\">" NOT_CHECKED ": %s</td>",
                 text_at(check, "reason"));
    } else {
        html_add(out, "<td colspan=\"4\"><b>%s</b></td>",
                 has_text(check, "signal", "absent") ? "no signal" : text_at(check, "signal"));
    }
    html_add(out, "</tr>\n");
}

static void add_input_checks(struct buffer *out, const json_t *checks)
{
    if (json_array_size(checks) == 0) {
        add_unchecked(out, json_is_array(checks) ? "the projector did not list its inputs"
                                                 : "no input was selected for this report");
        return;
    }
    html_add(out, "<table>\n<thead><tr><th>Input</th><th>Signal</th><th>Resolution</th>"
                  "<th>Vertical</th><th>Horizontal</th></tr></thead>\n");
    for (size_t i = 0; i < json_array_size(checks); i++)
        add_input_check(out, json_array_get(checks, i));
    html_add(out, "</table>\n");
}

static void add_settings(struct buffer *out, const json_t *facts)
{
    const json_t *settings = json_object_get(facts, "settings");
    size_t count = json_array_size(settings);
    const char *reason = text_at(json_array_get(settings, count / 2), "reason");
    const char *common = count_where(settings, "reason", reason) > count / 2 ? reason : "";
    html_add(out, "<h2>Settings</h2>\n");
    if (*text_at(facts, "expect")) {
        bool is_demo = json_is_true(json_object_get(facts, "expect-from-demo"));
        html_add(out, "<p>Compared with <b>%s</b>%s: ", paths_base_name(text_at(facts, "expect")),
                 is_demo ? ", which was taken from the demo and not from a projector" : "");
        buffer_printf(out, "%zu matching, %zu different, %zu " NOT_CHECKED ".</p>\n",
                      count_where(settings, "result", "matches"),
                      count_where(settings, "result", "differs"),
                      count_where(settings, "result", NOT_CHECKED));
    }
    if (*common)
        html_add(out, "<p class=\"muted\">Most were " NOT_CHECKED ": %s.</p>\n", common);
    html_add(out, "<div class=\"groups\">\n");
    for (size_t i = 0; i < count; i++) {
        const char *group = text_at(json_array_get(settings, i), "group");
        if (i == 0 || !has_text(json_array_get(settings, i - 1), "group", group))
            html_add(out, "<table><caption>%s</caption>\n", group);
        add_fact(out, json_array_get(settings, i), common);
        if (i + 1 == count || !has_text(json_array_get(settings, i + 1), "group", group))
            html_add(out, "</table>\n");
    }
    html_add(out, "</div>\n");
}

static void add_sign_off(struct buffer *out)
{
    static const char line[] = "<div class=\"sign\"><b>%s</b><span>Name</span>"
                               "<span>Signature</span><span>Date</span></div>\n";
    html_add(out, "<section class=\"keep\">\n<h2>Sign-off</h2>\n");
    html_add(out, line, "Technician");
    html_add(out, line, "Client");
    html_add(out, "<footer>Read over the control link by " PACKAGE_STRING
                  ". What is marked \"" NOT_CHECKED
                  "\" was not read, and may or may not be in order.</footer>\n</section>\n");
}

void report_page(struct buffer *out, const json_t *facts)
{
    add_heading(out, facts);
    add_faults(out, facts);
    add_notes(out, json_object_get(facts, "notes"));
    html_add(out, "<div class=\"pair\">\n<section>\n");
    add_fact_table(out, "Identity", json_object_get(facts, "identity"));
    add_link(out, json_object_get(facts, "link"));
    html_add(out, "</section>\n<section>\n");
    add_fact_table(out, "Condition", json_object_get(facts, "condition"));
    html_add(out, "</section>\n</div>\n<section class=\"keep\">\n<h2>Errors</h2>\n");
    add_error_checks(out, json_object_get(facts, "error-checks"));
    html_add(out, "</section>\n<section class=\"keep\">\n<h2>Inputs</h2>\n");
    add_input_checks(out, json_object_get(facts, "input-checks"));
    /* One section, so that the signatures are not printed on a page of their own. */
    html_add(out, "</section>\n<section class=\"keep\">\n");
    add_settings(out, facts);
    add_sign_off(out);
    html_add(out, "</section>\n</body>\n</html>\n");
}
