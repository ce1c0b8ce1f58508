#include "model/load/loader.h"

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
