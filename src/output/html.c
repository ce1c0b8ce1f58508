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

/* It names no paper size, so that it fits both A4 and Letter. No meaning rests on colour alone. */
const char html_style[] =
    "@page { margin: 14mm 15mm 16mm;\n"
    "  @bottom-right { content: 'Page ' counter(page) ' of ' counter(pages);\n"
    "    font: 8pt sans-serif; color: #59636e } }\n"
    "* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }\n"
    "body { margin: 0; color: #1b232c; background: #fff; overflow-wrap: anywhere;\n"
    "  font: 9.5pt/1.35 'Segoe UI', Helvetica, Arial, 'Liberation Sans', sans-serif }\n"
    "@media screen { html { background: #e9ecf0 }\n"
    "  body { max-width: 210mm; margin: 24px auto; padding: 14mm 15mm;\n"
    "    box-shadow: 0 1px 6px #0003 } }\n"
    "header { border-bottom: 2.5pt solid #17406b; padding-bottom: 6pt }\n"
    "h1 { margin: 0; font-size: 20pt; color: #17406b }\n"
    "header p { margin: 0; font-size: 11.5pt }\n"
    "h2 { margin: 13pt 0 3pt; padding-bottom: 2pt; font-size: 11pt; color: #17406b;\n"
    "  border-bottom: 1pt solid #17406b; break-after: avoid }\n"
    "p { margin: 3pt 0 }\n"
    "h2 + p { break-after: avoid }\n"
    "table { width: 100%; border-collapse: collapse }\n"
    "th, td { padding: 1.8pt 4pt; text-align: left; vertical-align: top;\n"
    "  border-bottom: .5pt solid #d7dce2 }\n"
    "th { font-weight: normal; color: #47525e }\n"
    "thead th, caption { font-weight: bold; color: #1b232c; background: #edf1f5 }\n"
    "caption { padding: 2pt 4pt; text-align: left }\n"
    "tr, li, .keep, .groups table { break-inside: avoid }\n"
    ".facts th { width: 44% }\n"
    ".groups th { width: 54% }\n"
    ".pair, .fields { display: grid; gap: 0 8mm; grid-template-columns: 1fr 1fr }\n"
    ".fields { grid-template-columns: repeat(4, 1fr); gap: 4mm; margin: 8pt 0 }\n"
    "dt { font-size: 7.5pt; letter-spacing: .05em; text-transform: uppercase; color: #59636e }\n"
    "dd { margin: 0; font-weight: bold; min-height: 1.4em }\n"
    "dd:empty { border-bottom: .5pt solid #59636e }\n"
    ".groups { columns: 3; column-gap: 6mm; margin-top: 5pt; font-size: 8.5pt }\n"
    ".groups table { margin-bottom: 6pt }\n"
    ".checks { columns: 3; column-gap: 8mm; margin: 0; padding: 0; list-style: none }\n"
    ".checks li { display: flex; justify-content: space-between; padding: 1.8pt 4pt;\n"
    "  border-bottom: .5pt solid #d7dce2 }\n"
    ".checks span:first-child::first-letter { text-transform: uppercase }\n"
    ".note { white-space: pre-line }\n"
    ".muted, small { color: #59636e }\n"
    ".unchecked { color: #59636e; font-style: italic }\n"
    "small { display: block; font-size: 8pt; font-weight: normal }\n"
    ".good { color: #17663a }\n"
    ".bad { color: #a8201a; font-weight: bold }\n"
    ".differs th, .differs td { background: #fff3d1; color: #1b232c; font-weight: bold }\n"
    ".differs small { color: #6b4700 }\n"
    ".box { margin: 5pt 0; padding: 5pt 9pt; border-left: 3pt solid #8a94a0;\n"
    "  background: #f4f6f8 }\n"
    "ol.box { padding-left: 24pt; border-color: #a8201a; background: #fcf0ef }\n"
    ".simulated { border-color: #b87a00; background: #fff3d1 }\n"
    ".sign { display: grid; grid-template-columns: 1.3fr 3fr 3fr 2fr; gap: 6mm;\n"
    "  margin-top: 9mm }\n"
    ".sign b { margin-top: -12pt }\n"
    ".sign span { border-top: .6pt solid #1b232c; font-size: 8pt; color: #59636e }\n"
    "@media screen and (max-width: 640px) { body { margin: 0; padding: 12px }\n"
    "  .pair, .fields { grid-template-columns: 1fr } .groups, .checks { columns: 1 }\n"
    "  .sign { grid-template-columns: 1fr; gap: 12mm } }\n"
    "footer { margin-top: 10pt; font-size: 8pt; color: #59636e }\n";
