#include "base/inifile.h"

#include <ini.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/textfile.h"

/* inih silently cuts longer section names. The other limits keep look-ups quick. */
enum {
    MAX_SECTION_NAME = 48,
    MAX_SECTIONS = 2000,
    MAX_ENTRIES = 2000,
};

struct parser {
    struct inifile *file;
    char *unread;
    /* inih has a short line buffer and knows no quotes, so values come from this copy. */
    struct buffer line;
    size_t line_number;
    size_t section_line;
    struct ini_section *section; /* NULL until the first setting under a heading */
    bool has_failed;
    struct error *error;
};

static struct ini_section *ensure_section(struct inifile *file, const char *name, const char *path,
                                          size_t line)
{
    const struct ini_section *old = inifile_section(file, name);
    if (old)
        return &file->sections[old - file->sections];
    struct ini_section *section = ARENA_PUSH(&file->arena, file->sections, file->section_count);
    section->name = arena_text(&file->arena, name);
    section->path = arena_text(&file->arena, path);
    section->line = line;
    return section;
}

static void put_entry(struct inifile *file, struct ini_section *section, struct ini_entry entry)
{
    const struct ini_entry *old = ini_find(section, entry.key);
    size_t index = old ? (size_t)(old - section->entries) : section->entry_count;
    if (!old)
        (void)ARENA_PUSH(&file->arena, section->entries, section->entry_count);
    entry.key = arena_text(&file->arena, entry.key);
    entry.value = arena_text(&file->arena, entry.value);
    entry.comment = entry.comment ? arena_text(&file->arena, entry.comment) : NULL;
    entry.replaces = old != NULL;
    entry.was_found = false;
    section->entries[index] = entry;
}

static bool fail(struct parser *parser, const char *cause)
{
    parser->has_failed = true;
    return error_at(parser->error, parser->file->path, parser->line_number, "%s", cause);
}

static char *take_line(struct parser *parser)
{
    if (!parser->unread || *parser->unread == '\0')
        return NULL;
    struct inifile *file = parser->file;
    char *line = text_next_item(&parser->unread, '\n');
    file->line_count++;
    if (*line == ';' || *line == '#') {
        const char *comment = arena_text(&file->arena, text_trim(line + strspn(line, ";#")));
        *ARENA_PUSH(&file->arena, file->comments, file->comment_count) = comment;
    }
    return line;
}

static bool is_comment_or_empty(const char *text)
{
    text += strspn(text, " \t");
    return *text == '\0' || *text == ';' || *text == '#';
}

static bool check_heading(struct parser *parser, const char *line)
{
    const char *close = strchr(line, ']');
    parser->section_line = parser->line_number;
    parser->section = NULL;
    if (!close)
        return fail(parser, "the section name has no closing ]");
    if (close - line - 1 > MAX_SECTION_NAME)
        return fail(parser, "the section name is too long");
    if (!is_comment_or_empty(close + 1))
        return fail(parser, "text follows the section name; start a new line for it");
    return true;
}

/* Lines reach inih trimmed, or it would take an indented one as a continuation. */
static char *feed_line(char *out, int capacity, void *context)
{
    struct parser *parser = context;
    const char *line = parser->has_failed ? NULL : take_line(parser);
    parser->line_number = parser->file->line_count;
    if (!line || (*line == '[' && !check_heading(parser, line)))
        return NULL;
    buffer_clear(&parser->line);
    buffer_add_text(&parser->line, line);
    text_format(out, (size_t)capacity, "%.*s\n", capacity - 3, line);

    /* inih would go on after a bad line, and its line numbers miss the continued lines. */
    char separator = out[strcspn(out, "=:;")];
    if (*line == '[' || is_comment_or_empty(line) || separator == '=' || separator == ':')
        return out;
    fail(parser, "expected 'name = value' or '[section]'; is the line cut off?");
    return NULL;
}

/* Ends `value` where its comment starts, and returns that, or NULL. */
static const char *cut_comment(char *value)
{
    for (char *at = value; *at; at++) {
        if ((*at == ' ' || *at == '\t') && (at[1] == ';' || at[1] == '#')) {
            *at = '\0';
            return at + 1;
        }
    }
    return NULL;
}

/* If `*value` starts with a quote, steps over that and gives the one that closes it. Else NULL. */
static const char *open_quote(char **value)
{
    static const char *const quotes[][2] = {
        {"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}};
    for (size_t i = 0; i < COUNT_OF(quotes); i++) {
        if (span_starts(span_of(*value), span_of(quotes[i][0]), false)) {
            *value += strlen(quotes[i][0]);
            return quotes[i][1];
        }
    }
    return NULL;
}

static bool add_next_line(struct parser *parser, struct buffer *value)
{
    bool has_comma = span_ends(buffer_span(value), span_of(","));
    char *next = take_line(parser);
    if (!next || *next == '[' || *next == '\0')
        return fail(parser, has_comma ? "the value ends in a comma, but no more of it follows"
                                      : "the value ends in a backslash, but no more of it follows");
    if (is_comment_or_empty(next))
        return true;
    if (!has_comma)
        buffer_truncate(value, value->size - strlen(" \\"));
    cut_comment(next);
    buffer_add_item(value, " ", text_trim(next));
    return true;
}

static bool read_value(struct parser *parser, struct buffer *value, struct ini_entry *entry)
{
    char *line = (char *)parser->line.data;
    char *text = text_trim(line + strcspn(line, "=:") + 1);
    char *inside = text;
    const char *quote = open_quote(&inside);
    /* A request may start with a quote that never closes, so that is an error only where the file
     * ends in the middle of the line. */
    if (quote && !parser->unread && !strstr(inside, quote))
        return fail(parser, "the file ends inside a quoted value; is it cut off?");
    for (char *end = quote ? strstr(inside, quote) : NULL; end; end = strstr(end + 1, quote)) {
        if (is_comment_or_empty(end + strlen(quote))) {
            buffer_add(value, span_head(span_of(inside), (size_t)(end - inside)));
            entry->quote = (char)(quote[1] ? 0 : *quote);
            return true;
        }
    }
    entry->comment = cut_comment(text);
    buffer_add_text(value, text_trim(text));
    while (span_ends(buffer_span(value), span_of(",")) ||
           span_ends(buffer_span(value), span_of(" \\"))) {
        entry->is_continued = true;
        if (!add_next_line(parser, value))
            return false;
    }
    return true;
}

static bool add_pair(struct parser *parser, const char *section_name, const char *key)
{
    struct inifile *file = parser->file;
    if (*section_name == '\0')
        return fail(parser, "this setting stands before any [section]");
    if (*key == '\0')
        return fail(parser, "a name is missing before the =");
    if (!parser->section)
        parser->section = ensure_section(file, section_name, file->path, parser->section_line);
    struct ini_section *section = parser->section;
    if (file->section_count > MAX_SECTIONS || section->entry_count >= MAX_ENTRIES)
        return fail(parser, "the file has too many sections or settings");
    const struct ini_entry *earlier = ini_find(section, key);
    if (earlier) {
        LOCAL_TEXT(cause) =
            xasprintf("duplicate key '%s': it is already set on line %zu", key, earlier->line);
        return fail(parser, cause);
    }
    LOCAL_BUFFER(value);
    struct ini_entry entry = {.key = key, .path = file->path, .line = parser->line_number};
    bool ok = read_value(parser, &value, &entry);
    entry.value = buffer_text(&value);
    put_entry(file, section, entry);
    return ok;
}

static int on_pair(void *context, const char *section, const char *key, const char *cut_value)
{
    (void)cut_value;
    LOCAL_TEXT(section_name) = xstrdup(section);
    LOCAL_TEXT(key_name) = xstrdup(key);
    return add_pair(context, text_trim(section_name), text_trim(key_name));
}

static bool parse_text(struct inifile *file, struct buffer *text, struct error *error)
{
    struct parser parser = {.file = file, .unread = (char *)text->data, .error = error};
    file->ends_mid_line = text->size > 0 && !span_ends(buffer_span(text), span_of("\n"));
    if (ini_parse_stream(feed_line, &parser, on_pair, &parser) != 0 && !parser.has_failed)
        fail(&parser, "this is not an INI file");
    buffer_free(&parser.line);
    return !parser.has_failed;
}

static void start(struct inifile *file, const char *path)
{
    *file = (struct inifile){0};
    file->path = arena_text(&file->arena, path);
}

bool inifile_parse(struct inifile *file, struct span bytes, const char *path, struct error *error)
{
    LOCAL_BUFFER(text);
    start(file, path);
    return textfile_decode(&text, bytes, path, error) && parse_text(file, &text, error);
}

bool inifile_read(struct inifile *file, const char *path, struct error *error)
{
    LOCAL_BUFFER(text);
    start(file, path);
    return textfile_read(&text, path, error) && parse_text(file, &text, error);
}

void inifile_free(struct inifile *file)
{
    arena_free(&file->arena);
    *file = (struct inifile){0};
}

void inifile_overlay(struct inifile *file, const struct inifile *over)
{
    for (size_t i = 0; i < over->section_count; i++) {
        const struct ini_section *from = &over->sections[i];
        struct ini_section *to = ensure_section(file, from->name, from->path, from->line);
        for (size_t j = 0; j < from->entry_count; j++) {
            struct ini_entry entry = from->entries[j];
            entry.path = arena_text(&file->arena, entry.path);
            put_entry(file, to, entry);
        }
    }
}

const struct ini_section *inifile_section(const struct inifile *file, const char *name)
{
    for (size_t i = 0; i < file->section_count; i++) {
        if (text_alike(file->sections[i].name, name))
            return &file->sections[i];
    }
    return NULL;
}

const struct ini_entry *ini_find(const struct ini_section *section, const char *key)
{
    /* Loading a model looks for thousands of absent keys, and the first letter mostly decides. */
    uint8_t first = byte_lower((uint8_t)*key);
    for (size_t i = 0; section && i < section->entry_count; i++) {
        const char *own = section->entries[i].key;
        if (byte_lower((uint8_t)*own) == first && text_alike(own, key)) {
            section->entries[i].was_found = true;
            return &section->entries[i];
        }
    }
    return NULL;
}

void ini_write_entry(struct buffer *out, const char *key, const char *value)
{
    LOCAL_BUFFER(safe);
    escape_unprintable(&safe, span_of(value));
    bool is_plain = safe.size > 0;
    for (size_t i = 0; i < safe.size; i++) {
        uint8_t byte = safe.data[i];
        is_plain &= byte_is_letter(byte) || byte_is_digit(byte) || strchr("+-.:%/_", byte) != NULL;
        /* A quote before ; or # would end the value there. */
        if (byte == '"' && strpbrk(buffer_text(&safe) + i, ";#"))
            safe.data[i] = '\'';
    }
    buffer_printf(out, is_plain ? "%s = %s\n" : "%s = \"%s\"\n", key, buffer_text(&safe));
}

bool ini_fail(const struct ini_entry *entry, struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_vset(error, format, arguments);
    va_end(arguments);
    return error_locate(error, entry->path, entry->line);
}

bool ini_check_format(const struct ini_section *section, long newest, struct error *error)
{
    const struct ini_entry *entry = ini_find(section, "format");
    long format = 0;
    if (!entry)
        return error_at(error, section->path, section->line, "[%s] needs 'format = %ld'",
                        section->name, newest);
    if (!text_to_long(entry->value, &format) || format < 1)
        return ini_fail(entry, error, "format is '%s', not a version number", entry->value);
    if (format > newest)
        return ini_fail(entry, error,
                        "format %ld is newer than this projcon knows (format %ld); update projcon",
                        format, newest);
    return true;
}
