#include "model/load/reader.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"

#define MAX_DURATION (3600 * SECOND)

struct reader reader_of(struct loader *loader, const struct ini_section *section,
                        const char *const *keys)
{
    struct reader reader = {.loader = loader};
    if (section)
        reader.heading =
            (struct ini_entry){section->name, "", section->path, .line = section->line};
    if (keys)
        loader_check_keys(loader, section, keys);
    reader_fall_back(&reader, section);
    return reader;
}

void reader_fall_back(struct reader *reader, const struct ini_section *section)
{
    if (section && reader->depth < MAX_CHAIN)
        reader->chain[reader->depth++] = section;
}

static const struct ini_entry *find_as_written(const struct reader *reader, const char *key,
                                               size_t *level)
{
    for (*level = 0; *level < reader->depth; (*level)++) {
        const struct ini_entry *entry = ini_find(reader->chain[*level], key);
        if (entry)
            return text_alike(entry->value, "none") ? NULL : entry;
    }
    return NULL;
}

static const char *replaced(struct loader *loader, const char *text, const char *name,
                            const char *with)
{
    enum {
        MAX_BYTES = 16384
    };
    struct buffer out = {0};
    for (struct span rest = span_of(text); rest.size > 0 && out.size < MAX_BYTES;) {
        size_t at = span_find(rest, span_of(name), true);
        buffer_add(&out, span_head(rest, at));
        if (at == SPAN_NOT_FOUND)
            break;
        buffer_add_text(&out, with);
        rest = span_after(rest, at + strlen(name));
    }
    return arena_adopt(&loader->scratch, buffer_release(&out));
}

/* `name` starts with a brace. */
static bool mentions(const char *text, const char *name)
{
    const char *brace = strchr(text, '{');
    return brace && span_find(span_of(brace), span_of(name), true) != SPAN_NOT_FOUND;
}

const struct ini_entry *reader_expand(const struct reader *reader, const struct ini_entry *entry)
{
    struct loader *loader = reader->loader;
    if (!mentions(entry->value, reader->slider ? "{" : "{c"))
        return entry;
    struct ini_entry *copy = arena_array(&loader->scratch, 1, sizeof *copy);
    *copy = *entry;
    size_t level = 0;
    const struct ini_entry *code = find_as_written(reader, "code", &level);
    if (code)
        copy->value = replaced(loader, copy->value, "{code}", code->value);
    /* The slider and the readings of its limits share these keys, so each goes by its name. */
    static const char *const fields[][2] = {{"{value}", ""}, {"{min}", "-min"}, {"{max}", "-max"}};
    for (size_t i = 0; reader->slider && i < COUNT_OF(fields); i++) {
        LOCAL_TEXT(named) = xasprintf("{%s%s}", reader->slider, fields[i][1]);
        copy->value = replaced(loader, copy->value, fields[i][0], named);
    }
    if (reader->choice) {
        LOCAL_BUFFER(text);
        escape_bytes(&text, reader->choice->set_code);
        copy->value = replaced(loader, copy->value, "{choice-code}", buffer_text(&text));
        copy->value = replaced(loader, copy->value, "{choice}", reader->choice->word);
    }
    return copy;
}

const struct ini_entry *reader_find(const struct reader *reader, const char *key)
{
    size_t level = 0;
    const struct ini_entry *entry = find_as_written(reader, key, &level);
    if (!entry)
        return NULL;
    entry = reader_expand(reader, entry);
    /* A default that is built on {code} is not meant for a control that has none. */
    return level > 0 && mentions(entry->value, "{code}") ? NULL : entry;
}

const struct ini_entry *reader_need(const struct reader *reader, const char *key)
{
    const struct ini_entry *entry = reader_find(reader, key);
    if (!entry)
        loader_fail(reader->loader, &reader->heading, "[%s] needs the key '%s'",
                    reader->chain[0]->name, key);
    return entry;
}

const char *reader_text(const struct reader *reader, const char *key, const char *fallback)
{
    const struct ini_entry *entry = reader_find(reader, key);
    return entry && *entry->value ? loader_text(reader->loader, entry, entry->value) : fallback;
}

struct span reader_bytes(const struct reader *reader, const char *key)
{
    const struct ini_entry *entry = reader_find(reader, key);
    return entry ? loader_bytes(reader->loader, entry, entry->value) : span_of("");
}

bool reader_bool(const struct reader *reader, const char *key, bool fallback)
{
    const struct ini_entry *entry = reader_find(reader, key);
    if (entry && !text_to_bool(entry->value, &fallback))
        loader_fail(reader->loader, entry, "%s is yes or no, not '%s'", key, entry->value);
    return fallback;
}

long reader_number(const struct reader *reader, const char *key, long fallback, long min, long max)
{
    const struct ini_entry *entry = reader_find(reader, key);
    long number = fallback;
    if (!entry || (text_to_long(entry->value, &number) && number >= min && number <= max))
        return number;
    loader_fail(reader->loader, entry, "%s is a number from %ld to %ld, not '%s'", key, min, max,
                entry->value);
    return fallback;
}

usec reader_duration(const struct reader *reader, const char *key, usec fallback)
{
    const struct ini_entry *entry = reader_find(reader, key);
    if (!entry)
        return fallback;
    size_t length = strspn(entry->value, "0123456789.");
    const char *unit = entry->value + length + strspn(entry->value + length, " ");
    char *end = NULL;
    double amount = strtod(entry->value, &end);
    usec scale = text_alike(unit, "ms")    ? MILLISECOND
                 : text_alike(unit, "s")   ? SECOND
                 : text_alike(unit, "min") ? 60 * SECOND
                                           : 0;
    if (length > 0 && end == entry->value + length && (scale || (amount == 0 && !*unit)) &&
        amount * (double)scale <= (double)MAX_DURATION)
        return (usec)(amount * (double)scale);
    loader_fail(reader->loader, entry,
                "%s is a time of up to an hour with its unit, such as 100 ms or 2 s, not '%s'", key,
                entry->value);
    return fallback;
}

size_t reader_word(const struct reader *reader, const char *key, const char *const *words,
                   size_t fallback)
{
    const struct ini_entry *entry = reader_find(reader, key);
    if (!entry)
        return fallback;
    LOCAL_BUFFER(allowed);
    for (size_t i = 0; words[i]; i++) {
        if (text_alike(words[i], entry->value))
            return i;
        buffer_add_item(&allowed, ", ", words[i]);
    }
    loader_fail(reader->loader, entry, "%s cannot be '%s'; it is one of %s", key, entry->value,
                buffer_text(&allowed));
    return fallback;
}

const struct control *reader_control(const struct reader *reader, const char *key)
{
    const struct ini_entry *entry = reader_find(reader, key);
    return entry ? loader_control(reader->loader, entry, entry->value) : NULL;
}

static const struct refusal *find_refusal(struct loader *loader, const struct ini_entry *entry,
                                          const char *words)
{
    const struct model *model = loader->model;
    for (size_t i = 0; i < model->refusal_count; i++) {
        if (text_alike(model->refusals[i].meaning, words))
            return &model->refusals[i];
    }
    loader_fail(loader, entry, "[frames] has no key 'error %s'", words);
    return NULL;
}

const struct refusal *reader_refusal(const struct reader *reader, const char *key)
{
    const struct ini_entry *entry = reader_find(reader, key);
    return entry ? find_refusal(reader->loader, entry, entry->value) : NULL;
}

struct refusal_list reader_refusals(const struct reader *reader, const char *key)
{
    struct loader *loader = reader->loader;
    const struct ini_entry *entry = reader_find(reader, key);
    struct refusal_list list = {0};
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        const struct refusal *refusal = find_refusal(loader, entry, text_next_item(&rest, ','));
        if (refusal)
            *ARENA_PUSH(&loader->model->arena, list.items, list.count) = refusal;
    }
    return list;
}
