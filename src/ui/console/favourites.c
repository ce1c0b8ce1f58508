#include "ui/console/favourites.h"

#include <string.h>

#include "base/inifile.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/textfile.h"
#include "base/utf8.h"
#include "ui/console/mask_input.h"

#define FILE_NAME "favourites.ini"
#define INTRODUCTION "; Named lines for projcon's :run, under a model's id or a profile's name.\n"

enum {
    MAX_NAME = 40
};

/* A missing file is an empty one. Call inifile_free() whether or not it succeeds. */
static bool read_file(struct inifile *file, struct buffer *text, const char *path,
                      struct error *error)
{
    *file = (struct inifile){0};
    return !path || !paths_exists(path) ||
           (textfile_read(text, path, error) &&
            inifile_parse(file, buffer_span(text), path, error));
}

static bool check_line(const struct model *model, struct favourite favourite, struct error *error)
{
    LOCAL_TEXT(masked) = mask_input(model, favourite.line);
    if (strcmp(masked, favourite.line) != 0)
        return error_set(error, "a favourite cannot hold a password; ':set NAME=-' asks for one");
    if (!utf8_is_printable(span_of(favourite.name)) || !utf8_is_printable(span_of(favourite.line)))
        return error_set(error, "a favourite cannot hold a control character; write it as \\xHH");
    return *favourite.line || error_set(error, "the favourite '%s' has no line", favourite.name);
}

static struct favourite *find(const struct favourites *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++) {
        if (text_alike(list->items[i].name, name))
            return &list->items[i];
    }
    return NULL;
}

/* A command that was copied from a web page may have no-break spaces. A frame keeps its bytes. */
static void add_line(struct buffer *out, const char *line)
{
    const struct span no_break = span_of("\u00A0");
    for (struct span rest = span_of(line); rest.size > 0;) {
        bool is_space = *line == ':' && span_starts(rest, no_break, false);
        buffer_add_byte(out, is_space ? ' ' : rest.data[0]);
        rest = span_after(rest, is_space ? no_break.size : 1);
    }
}

static bool add_section(struct favourites *list, const struct model *model,
                        const struct ini_section *section, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; section && i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        LOCAL_BUFFER(line);
        add_line(&line, entry->value);
        if (!check_line(model, (struct favourite){entry->key, buffer_text(&line)}, error)) {
            ok = error_locate(error, entry->path, entry->line);
            continue;
        }
        struct favourite *item = find(list, entry->key);
        item = item ? item : ARENA_PUSH(&list->arena, list->items, list->count);
        *item = (struct favourite){arena_text(&list->arena, entry->key),
                                   arena_text(&list->arena, buffer_text(&line))};
    }
    return ok;
}

bool favourites_load(struct favourites *list, struct favourites_owner owner, struct error *error)
{
    LOCAL_TEXT(path) = paths_config(FILE_NAME);
    LOCAL_BUFFER(text);
    struct inifile file;
    favourites_clear(list);
    bool ok = read_file(&file, &text, path, error);
    if (ok) {
        ok = add_section(list, owner.model, inifile_section(&file, owner.model->id), error);
        if (owner.profile)
            ok &= add_section(list, owner.model, inifile_section(&file, owner.profile), error);
    }
    inifile_free(&file);
    return ok;
}

void favourites_clear(struct favourites *list)
{
    arena_free(&list->arena);
    *list = (struct favourites){0};
}

const struct favourite *favourites_find(const struct favourites *list, const char *name,
                                        struct error *error)
{
    const struct favourite *found = find(list, name);
    struct nearest nearest = {0};
    for (size_t i = 0; !found && i < list->count; i++)
        nearest_offer(&nearest, name, list->items[i].name);
    if (!found)
        error_set(error, "there is no favourite '%.40s'%s", name,
                  nearest.best ? NEAREST_HINT(&nearest) : "; ':favourite NAME LINE' adds one");
    return found;
}

/* Where line `number`, counting from 1, starts. */
static size_t line_start(const char *text, size_t number)
{
    size_t at = 0;
    for (; number > 1 && text[at]; number--)
        at += strcspn(text + at, "\n") + 1;
    return at;
}

/* `text` ends in a newline. `section` is NULL if the file has none called `heading`. */
static void edit(struct buffer *out, const char *text, const struct ini_section *section,
                 const char *heading, struct favourite favourite)
{
    const struct ini_entry *old = ini_find(section, favourite.name);
    size_t end = strlen(text);
    if (section)
        end = line_start(text, (old ? old : &section->entries[section->entry_count - 1])->line + 1);
    buffer_add(out, span_head(span_of(text), old ? line_start(text, old->line) : end));
    LOCAL_TEXT(bracketed) = xasprintf("[%s]\n", heading);
    if (!section && !span_ends(buffer_span(out), span_of(bracketed)))
        buffer_printf(out, "\n%s", bracketed);
    if (favourite.line)
        ini_write_entry(out, favourite.name, favourite.line);
    buffer_add_text(out, text + end);
}

static size_t count_entries(const struct inifile *file)
{
    size_t count = 0;
    for (size_t i = 0; i < file->section_count; i++)
        count += file->sections[i].entry_count;
    return count;
}

/* An edit by lines goes wrong beside a value that takes several, so the result is read again. */
static bool reads_back(struct span text, const struct inifile *before, const char *heading,
                       struct favourite favourite)
{
    struct inifile after;
    bool ok = inifile_parse(&after, text, "", &(struct error){0});
    const struct ini_entry *old = ini_find(inifile_section(before, heading), favourite.name);
    const struct ini_entry *entry = ini_find(inifile_section(&after, heading), favourite.name);
    ok = ok && count_entries(&after) - (entry != NULL) == count_entries(before) - (old != NULL) &&
         (favourite.line ? entry && strcmp(entry->value, favourite.line) == 0 : !entry);
    inifile_free(&after);
    return ok;
}

static bool write_edited(const char *path, struct buffer *text, const struct inifile *file,
                         struct favourites_owner owner, struct favourite favourite,
                         struct error *error)
{
    bool is_profiles =
        owner.profile &&
        (favourite.line || ini_find(inifile_section(file, owner.profile), favourite.name));
    const char *heading = is_profiles ? owner.profile : owner.model->id;
    const struct ini_section *section = inifile_section(file, heading);
    if (!favourite.line && !ini_find(section, favourite.name))
        return error_set(error, "there is no favourite '%.40s'", favourite.name);
    if (!span_ends(buffer_span(text), span_of("\n")))
        buffer_add_text(text, text->size > 0 ? "\n" : INTRODUCTION);
    LOCAL_BUFFER(edited);
    edit(&edited, buffer_text(text), section, heading, favourite);
    if (!reads_back(buffer_span(&edited), file, heading, favourite))
        return error_set(error, "%s would not read back with this change; edit it by hand", path);
    return paths_make_parents(path, error) &&
           paths_write_atomically(path, buffer_span(&edited), error);
}

bool favourites_save(struct favourites_owner owner, struct favourite favourite, struct error *error)
{
    LOCAL_TEXT(path) = paths_config(FILE_NAME);
    const char *name = favourite.name;
    if (!path)
        return error_set(error, "there is no home folder to keep favourites in");
    if (favourite.line && !check_line(owner.model, favourite, error))
        return false;
    if (favourite.line && (strpbrk(name, "=:;#[]") || *name == '-' || utf8_length(name) > MAX_NAME))
        return error_set(error,
                         "a favourite's name is a word of up to %d letters, such as 'power-on'",
                         MAX_NAME);
    /* In the file, a quote before ; or # would end the line there. A frame has another spelling. */
    LOCAL_BUFFER(line);
    for (const char *at = favourite.line; at && *at; at++) {
        bool is_escaped = *at == '"' && *favourite.line != ':' && strpbrk(at, ";#");
        buffer_add_text(&line, is_escaped ? "\\x22" : (const char[]){*at, '\0'});
    }
    favourite.line = favourite.line ? buffer_text(&line) : NULL;
    LOCAL_BUFFER(text);
    struct inifile file;
    bool ok = read_file(&file, &text, path, error) &&
              write_edited(path, &text, &file, owner, favourite, error);
    inifile_free(&file);
    return ok;
}
