/* Finds lines that load but hardly do what was meant. A file with one still works as it reads, so
 * these are warnings. */
#include "model/load/steps.h"

#include <string.h>

#include "base/text.h"

enum {
    MAX_WARNINGS = 20
};

static void warn(struct model *model, const struct ini_entry *entry, const char *format, ...)
    PRINTF_LIKE(3);

static void warn(struct model *model, const struct ini_entry *entry, const char *format, ...)
{
    if (model->warning_count == MAX_WARNINGS)
        return;
    struct error *warning = ARENA_PUSH(&model->arena, model->warnings, model->warning_count);
    va_list arguments;
    va_start(arguments, format);
    error_vset(warning, format, arguments);
    va_end(arguments);
    error_locate(warning, entry->path, entry->line);
}

/* Whether the key's first word is one of those, which end in NULL. */
static bool starts_with_any(const char *key, const char *const *words)
{
    while (*words && !text_alike(key, *words) && !text_after_word(key, *words))
        words++;
    return *words != NULL;
}

#define KEY_IS(entry, ...) starts_with_any((entry)->key, (const char *const[]){__VA_ARGS__, NULL})

/* "KEY #1" and "PWR ;" are more likely a request than a word and a comment. */
static bool is_like_data(const char *comment)
{
    return comment && !byte_is_letter((uint8_t)comment[1]) && comment[1] != comment[0] &&
           comment[1] != ' ' && comment[1] != '\t';
}

/* A comma too many makes the next line, such as "note = Slow", a part of the list. */
static const char *swallowed_key(struct loader *loader, const struct ini_entry *entry)
{
    char *rest = entry->is_continued ? loader_copy_value(loader, entry) : NULL;
    for (text_next_item(&rest, ','); rest;) {
        char *item = text_next_item(&rest, ',');
        size_t size = strspn(item, "abcdefghijklmnopqrstuvwxyz-");
        if (size > 0 && strncmp(item + size, " = ", 3) == 0 &&
            strstr(entry->value, " = ") > strchr(entry->value, ','))
            return item;
    }
    return NULL;
}

/* In "A {1-3}=x{4-6}" the second run counts 1 to 3 too. */
static bool has_runs_that_differ(struct loader *loader, const struct ini_entry *entry)
{
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        const char *first = NULL;
        for (const char *at = strchr(text_next_item(&rest, ','), '{'); at;
             at = strchr(at + 1, '{')) {
            if (strlen(at) < 5 || at[2] != '-' || at[4] != '}')
                continue;
            if (first && strncmp(first, at, 5) != 0)
                return true;
            first = at;
        }
    }
    return false;
}

static void check_text(struct loader *loader, const struct ini_entry *entry)
{
    struct model *model = loader->model;
    const char *value = entry->value;
    const char *brace = strchr(value, '{');
    const char *next_line = swallowed_key(loader, entry);
    if (is_like_data(entry->comment))
        warn(model, entry, "'%s' is taken as a comment; if it belongs to the value, quote that",
             entry->comment);
    else if (next_line)
        warn(model, entry, "'%s' is taken as a part of %s, since the line above it ends in a comma",
             next_line, entry->key);
    else if (text_alike(value, "none") && (entry->quote || strcmp(value, "none") != 0) &&
             KEY_IS(entry, "no-value", "ack", "refusal", "code", "error"))
        warn(model, entry, "'%s' leaves %s out; write the unit's own word as \\x%02X%s", value,
             entry->key, (unsigned)*value, value + 1);
    else if (strchr(value, '|') && KEY_IS(entry, "get", "set", "send", "toggle", "set-choices"))
        warn(model, entry, "%s has one form, so this | is sent; if that is meant, write \\x7C",
             entry->key);
    else if (brace && strchr(brace, '}') &&
             KEY_IS(entry, "prefix", "suffix", "reply-prefix", "prompt", "padding"))
        warn(model, entry, "%s has no placeholders; if the { is a byte, write \\x7B", entry->key);
    else if (KEY_IS(entry, "choices", "set-choices") && has_runs_that_differ(loader, entry))
        warn(model, entry, "the runs of one choice all count as its first does; list these singly");
}

static bool polls_nothing(const struct model *model, const char *name,
                          const struct ini_entry *entry)
{
    const struct control *control = name ? model_control(model, name) : NULL;
    return control && control->reads.count == 0 && text_alike(entry->key, "poll");
}

static void check_use(struct model *model, const struct ini_section *section,
                      const struct ini_entry *entry)
{
    const char *name = text_after_word(section->name, "control");
    bool is_shared =
        text_after_word(section->name, "group") || text_alike(section->name, "defaults");
    /* A control's conditional keys are found by going through its section. */
    bool is_used = entry->was_found || (name && strcasestr(entry->key, " when "));
    if ((name || is_shared) && (!is_used || polls_nothing(model, name, entry)) &&
        !text_alike(entry->value, "none"))
        warn(model, entry, "%s does nothing in [%s]: %s", entry->key, section->name,
             name ? "a control such as this has no use for it" : "no control takes it from there");
}

void load_warnings(struct loader *loader)
{
    struct model *model = loader->model;
    for (size_t i = 0; i < loader->file->section_count; i++) {
        const struct ini_section *section = &loader->file->sections[i];
        const struct ini_entry *kind = ini_find(section, "kind");
        bool is_removed = kind && text_alike(kind->value, "none");
        for (size_t j = 0; !is_removed && j < section->entry_count; j++) {
            const struct ini_entry *entry = &section->entries[j];
            check_text(loader, entry);
            /* An extending file may well leave some of its parent's keys without a use. */
            if (strcmp(entry->path, model->path) == 0)
                check_use(model, section, entry);
        }
    }
}
