#include "output/html.h"

#include <string.h>

static void add_escaped(struct buffer *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (const char *at = text; at && *at; at++) {
        const char *found = strchr(special, *at);
        if (found)
            buffer_add_text(out, entities[found - special]);
        else
            buffer_add_byte(out, (uint8_t)*at);
    }
}

void html_add(struct buffer *out, const char *markup, ...)
{
    va_list arguments;
    va_start(arguments, markup);
    for (const char *place = NULL; (place = strstr(markup, "%s")); markup = place + strlen("%s")) {
        buffer_add(out, span_head(span_of(markup), (size_t)(place - markup)));
        add_escaped(out, va_arg(arguments, const char *));
    }
    va_end(arguments);
    buffer_add_text(out, markup);
}

const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

void html_add_head(struct buffer *out, const char *title, const char *subject)
{
    html_add(out,
             "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
             "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<title>%s: %s</title>\n<style>\n",
             title, subject);
    buffer_add_text(out, report_style);
    html_add(out, "</style>\n</head>\n<body>\n");
}

void html_add_date(struct buffer *out, const char *date)
{
    LOCAL_TEXT(moment) = xasprintf("%.10s %.5s", date, date + strlen("2026-01-31T"));
    html_add(out, "<div><dt>Date (UTC%s)</dt><dd>%s</dd></div>\n",
             date + strlen("2026-01-31T14:02:11"), moment);
}
