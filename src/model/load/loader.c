#include "model/load/loader.h"

#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/utf8.h"

void loader_fail(struct loader *loader, const struct ini_entry *entry, const char *format, ...)
{
    if (loader->has_failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    error_vset(loader->error, format, arguments);
    va_end(arguments);
    error_locate(loader->error, entry->path, entry->line);
    loader->has_failed = true;
}

static bool key_fits(const char *key, const char *known)
{
    if (byte_lower((uint8_t)*key) != byte_lower((uint8_t)*known))
        return false;
    if (!span_ends(span_of(known), span_of(" ")))
        return text_alike(key, known);
    return span_starts(span_of(key), span_of(known), true);
}

void loader_check_keys(struct loader *loader, const struct ini_section *section,
                       const char *const *known)
{
    for (size_t i = 0; section && i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        const char *const *candidate = known;
        while (*candidate && !key_fits(entry->key, *candidate))
            candidate++;
        if (*candidate)
            continue;
        struct nearest nearest = {0};
        for (candidate = known; *candidate; candidate++)
            nearest_offer(&nearest, entry->key, *candidate);
        loader_fail(loader, entry, "unknown key '%s' in [%s]%s", entry->key, section->name,
                    NEAREST_HINT(&nearest));
    }
}

const struct ini_section *loader_next_section(const struct loader *loader, const char *kind,
                                              size_t *index, const char **name)
{
    while (*index < loader->file->section_count && !loader->has_failed) {
        const struct ini_section *section = &loader->file->sections[(*index)++];
        *name = text_after_word(section->name, kind);
        if (*name)
            return section;
    }
    return NULL;
}

const struct control *loader_control(struct loader *loader, const struct ini_entry *entry,
                                     const char *name)
{
    struct error cause;
    const struct control *control = model_require(loader->model, name, &cause);
    if (!control)
        loader_fail(loader, entry, "%s", cause.message);
    return control;
}

char *loader_copy(struct loader *loader, const char *text)
{
    return arena_adopt(&loader->scratch, xstrdup(text));
}

char *loader_copy_value(struct loader *loader, const struct ini_entry *entry)
{
    return entry ? loader_copy(loader, entry->value) : NULL;
}

/* The quote that closes the item at the start of `text`, or NULL. */
static char *closing_quote(char *text, char separator)
{
    char *end = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
    for (; end; end = strchr(end + 1, *text)) {
        char next = end[1 + strspn(end + 1, " ")];
        if (next == separator || next == '\0')
            break;
    }
    return end;
}

static char *in_quotes(struct loader *loader, const char *text, char quote)
{
    return arena_adopt(&loader->scratch, xasprintf("%c%s%c", quote, text, quote));
}

/* The INI reader takes the first and the last quote of `"a", "b"` for a pair. */
static char *list_text(struct loader *loader, const struct ini_entry *entry, char separator)
{
    char *written = entry->quote ? in_quotes(loader, entry->value, entry->quote) : NULL;
    const char *at = written ? strchr(closing_quote(written, separator), separator) : NULL;
    while (at && at[1 + strspn(at + 1, " ")] != entry->quote)
        at = strchr(at + 1, separator);
    return at ? written : loader_copy_value(loader, entry);
}

static void add_item(struct loader *loader, struct list_items *list, char *text, bool has_quotes)
{
    if (!has_quotes || !loader->model->framing.is_binary)
        *ARENA_PUSH(&loader->scratch, list->items, list->count) =
            (struct list_item){text, has_quotes};
}

struct list_items loader_split(struct loader *loader, const struct ini_entry *entry, char separator)
{
    struct list_items list = {0};
    /* A lone item keeps the spaces that its quotes protect. */
    if (entry && !strchr(entry->value, separator)) {
        add_item(loader, &list, loader_copy_value(loader, entry), false);
        if (entry->quote)
            add_item(loader, &list, in_quotes(loader, entry->value, entry->quote), true);
        return list;
    }
    for (char *rest = entry ? list_text(loader, entry, separator) : NULL; rest;) {
        char *start = rest + strspn(rest, " ");
        char *end = closing_quote(start, separator);
        rest = end ? end + 1 : rest;
        char *text = text_next_item(&rest, separator);
        if (end) {
            *end = '\0';
            text = start + 1;
            add_item(loader, &list, in_quotes(loader, text, *start), true);
        }
        add_item(loader, &list, text, false);
    }
    return list;
}

struct span loader_bytes(struct loader *loader, const struct ini_entry *entry, const char *text)
{
    enum {
        MAX_BYTES = 120
    };
    LOCAL_BUFFER(bytes);
    struct error cause;
    for (const char *at = text; *at; at++) {
        if ((uint8_t)*at > '~')
            loader_fail(loader, entry, "'%s' is not plain ASCII; write other bytes as \\xHH", text);
    }
    if (!unescape(&bytes, text, &cause))
        loader_fail(loader, entry, "%s", cause.message);
    if (bytes.size > MAX_BYTES)
        loader_fail(loader, entry, "%s is longer than %d bytes", entry->key, MAX_BYTES);
    return arena_span(&loader->model->arena, buffer_span(&bytes));
}

const char *loader_text(struct loader *loader, const struct ini_entry *entry, const char *text)
{
    if (!utf8_is_printable(span_of(text)))
        loader_fail(loader, entry, "'%s' holds a character that cannot be shown", text);
    return arena_text(&loader->model->arena, text);
}

const char *loader_name(struct loader *loader, const struct ini_entry *heading, const char *text)
{
    char *name = arena_adopt(&loader->model->arena, xstrdup(text));
    for (char *at = name; *at; at++) {
        *at = (char)(*at == ' ' || *at == '_' ? '-' : byte_lower((uint8_t)*at));
        if (!byte_is_letter((uint8_t)*at) && !byte_is_digit((uint8_t)*at) &&
            (*at != '-' || at == name))
            loader_fail(loader, heading, "'%s' is no name; use letters, digits and hyphens", text);
    }
    return name;
}
