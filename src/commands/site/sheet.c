#include "commands/site/sheet.h"

#include <string.h>

#include "base/csv_text.h"
#include "base/text.h"
#include "base/textfile.h"
#include "commands/common/profile.h"
#include "link/address.h"

#define NAME_COLUMN "name"
#define PASSWORD_COLUMN "password"
/* It gives the port, unless the port's own cell holds more than a number. */
#define HOST_COLUMN "ip address"

/* One way to read the file. */
struct sheet {
    struct csv_rows rows;
    char separator;
    size_t header;     /* the index of that row; `rows.count` if there is none */
    const char **keys; /* for each of the header's cells; NULL for a column that is not ours */
};

static const char *option_name(enum option_id id)
{
    return option_infos[id].name;
}

static const char *key_of_title(const char *cell, bool is_demo)
{
    static const char *const other_titles[][2] = {
        {NAME_COLUMN, NAME_COLUMN},    {PROFILE_GROUPS_KEY, PROFILE_GROUPS_KEY},
        {"group", PROFILE_GROUPS_KEY}, {HOST_COLUMN, HOST_COLUMN},
        {"ip", HOST_COLUMN},
    };
    /* Only its letters and digits count: a title may hold any punctuation, and line breaks. */
    LOCAL_BUFFER(letters);
    for (const char *at = cell; *at; at++) {
        if (byte_is_letter((uint8_t)*at) || byte_is_digit((uint8_t)*at))
            buffer_add_byte(&letters, byte_lower((uint8_t)*at));
    }
    const char *title = buffer_text(&letters);
    for (size_t i = 0; i < COUNT_OF(other_titles); i++) {
        if (text_alike(title, other_titles[i][0]))
            return other_titles[i][1];
    }
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        /* An installer's "State", "Speed" or "Fault" is not the simulator's. */
        bool is_for_demo = id == OPTION_STATE || id == OPTION_SPEED || id == OPTION_FAULT;
        if (profile_takes_option(id) && text_alike(title, option_name(id)))
            return is_demo || !is_for_demo ? option_name(id) : NULL;
    }
    /* It would do harm to pass these over for a further word, as in "Read only (yes/no)". */
    return strstr(title, "readonly")                        ? option_name(OPTION_READ_ONLY)
           : strstr(title, "passwordfile")                  ? option_name(OPTION_PASSWORD_FILE)
           : strstr(title, "passw") || strstr(title, "pwd") ? PASSWORD_COLUMN
                                                            : NULL;
}

static bool has_title(const struct csv_row *row, const char *key)
{
    for (size_t i = 0; i < row->cell_count; i++) {
        const char *found = key_of_title(row->cells[i], false);
        if (found && strcmp(found, key) == 0)
            return true;
    }
    return false;
}

static bool is_header(const struct csv_row *row)
{
    return (has_title(row, NAME_COLUMN) || has_title(row, option_name(OPTION_ROOM))) &&
           (has_title(row, option_name(OPTION_PORT)) || has_title(row, HOST_COLUMN) ||
            has_title(row, option_name(OPTION_DEMO)));
}

/* The separator is the one that gives a header. */
static struct sheet find_header(struct arena *arena, struct span text)
{
    struct sheet best = {0};
    for (const char *separator = ",;\t"; *separator; separator++) {
        struct sheet sheet = {csv_text_parse(arena, text, *separator), *separator, 0, NULL};
        while (sheet.header < sheet.rows.count && !is_header(&sheet.rows.items[sheet.header]))
            sheet.header++;
        if (sheet.header < sheet.rows.count)
            return sheet;
        best = *separator == ',' ? sheet : best;
    }
    return best;
}

static bool has_key(const struct sheet *sheet, size_t column, const char *key)
{
    return column < sheet->rows.items[sheet->header].cell_count && sheet->keys[column] &&
           strcmp(sheet->keys[column], key) == 0;
}

static bool read_header(struct sheet *sheet, struct inifile *file, struct error *error)
{
    const struct csv_row *header = &sheet->rows.items[sheet->header];
    bool is_demo = has_title(header, option_name(OPTION_DEMO));
    sheet->keys = arena_array(&file->arena, header->cell_count, sizeof *sheet->keys);
    for (size_t i = 0; i < header->cell_count; i++) {
        const char *key = sheet->keys[i] = key_of_title(header->cells[i], is_demo);
        for (size_t j = 0; key && j < i && strcmp(key, PASSWORD_COLUMN) != 0; j++) {
            if (has_key(sheet, j, key))
                return error_at(error, file->path, header->line,
                                "two columns are titled '%s'; give one another title", key);
        }
    }
    return true;
}

/* Empty if there is no such column. */
static const char *cell_of(const struct sheet *sheet, const struct csv_row *row, const char *key)
{
    for (size_t i = 0; i < row->cell_count; i++) {
        if (has_key(sheet, i, key))
            return row->cells[i];
    }
    return "";
}

/* A bare host name becomes an address. A lone number does not: it is a TCP port at best. */
static const char *port_of(struct arena *arena, const struct sheet *sheet,
                           const struct csv_row *row)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const char *port = cell_of(sheet, row, option_name(OPTION_PORT));
    const char *host = cell_of(sheet, row, HOST_COLUMN);
    /* Beside an address, a word such as a wall socket's "A12" is no host. */
    if (*host && strspn(port, "0123456789") < strlen(port))
        return port;
    if (*host)
        port = !*port ? host
                      : arena_adopt(arena,
                                    xasprintf(strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, port));
    bool is_host = !strpbrk(port, "/\\ ") && strpbrk(port, letters) && !address_lacks_scheme(port);
    return is_host ? arena_adopt(arena, xasprintf("tcp://%s", port)) : port;
}

/* It has a port in its place, or all the separators of a row. Those of prose are followed by a
 * space. */
static bool looks_like_row(const struct sheet *sheet, const struct csv_row *line)
{
    const char *ports[] = {cell_of(sheet, line, option_name(OPTION_PORT)),
                           cell_of(sheet, line, HOST_COLUMN)};
    size_t separators = 0;
    for (size_t i = 0; i < line->text.size; i++)
        separators += line->text.data[i] == (uint8_t)sheet->separator &&
                      !span_starts(span_after(line->text, i + 1), span_of(" "), false);
    for (size_t i = 0; i < COUNT_OF(ports); i++) {
        if (*ports[i] == '/' || strstr(ports[i], "://") || address_lacks_scheme(ports[i]))
            return true;
    }
    return separators + 1 >= sheet->rows.items[sheet->header].cell_count;
}

/* A cell may hold line breaks. But a stray quote, such as a ditto mark, makes one cell of all the
 * rows up to the next quote, which would then be left out without a word. */
static bool has_swallowed_rows(const struct sheet *sheet, const struct csv_row *row)
{
    struct arena arena = {0};
    size_t row_count = 0;
    LOCAL_BUFFER(unquoted);
    for (size_t i = 0; i < row->text.size; i++) {
        if (row->text.data[i] != '"')
            buffer_add_byte(&unquoted, row->text.data[i]);
    }
    struct csv_rows lines = csv_text_parse(&arena, buffer_span(&unquoted), sheet->separator);
    for (size_t i = 0; i < lines.count; i++)
        row_count += looks_like_row(sheet, &lines.items[i]);
    arena_free(&arena);
    return row_count > 1;
}

/* Whether a stray separator has pushed a "yes" out of that column, and into this one. */
static bool has_lost_read_only(const struct sheet *sheet, const struct csv_row *row, size_t column)
{
    const struct csv_row *header = &sheet->rows.items[sheet->header];
    bool is_yes = false;
    return column > 0 && has_key(sheet, column - 1, option_name(OPTION_READ_ONLY)) &&
           !*row->cells[column - 1] && text_to_bool(row->cells[column], &is_yes) && is_yes &&
           (row->cell_count > header->cell_count || !*header->cells[column]);
}

static bool check_row(const struct sheet *sheet, const struct csv_row *row, struct error *error)
{
    const struct csv_row *header = &sheet->rows.items[sheet->header];
    if (span_has(row->text, '\n') && has_swallowed_rows(sheet, row))
        return error_set(error, "a quote joins this row to the next; remove the quote");
    for (size_t i = 0; row != header && i < row->cell_count; i++) {
        if (has_lost_read_only(sheet, row, i))
            return error_set(
                error, "'%s' stands one cell after read-only; the row has a separator too many",
                row->cells[i]);
        if (*row->cells[i] && has_key(sheet, i, PASSWORD_COLUMN))
            return error_set(
                error,
                "a list must not hold a password, as the column '%.40s' may; put each in a "
                "file of its own, and name that in a column titled %s",
                header->cells[i], option_name(OPTION_PASSWORD_FILE));
    }
    return true;
}

static void add_entry(struct inifile *file, struct ini_section *section, const char *key,
                      const char *value)
{
    if (*value)
        *ARENA_PUSH(&file->arena, section->entries, section->entry_count) = (struct ini_entry){
            .key = key, .value = value, .path = file->path, .line = section->line};
}

static void add_row(struct inifile *file, const struct sheet *sheet, const struct csv_row *row)
{
    const char *port_key = option_name(OPTION_PORT);
    const char *name = cell_of(sheet, row, NAME_COLUMN);
    struct ini_section section = {.name =
                                      *name ? name : cell_of(sheet, row, option_name(OPTION_ROOM)),
                                  .path = file->path,
                                  .line = row->line};
    add_entry(file, &section, port_key, port_of(&file->arena, sheet, row));
    for (size_t i = 0; i < row->cell_count && i < sheet->rows.items[sheet->header].cell_count;
         i++) {
        if (sheet->keys[i] && !has_key(sheet, i, NAME_COLUMN) && !has_key(sheet, i, HOST_COLUMN) &&
            !has_key(sheet, i, port_key))
            add_entry(file, &section, sheet->keys[i], row->cells[i]);
    }
    if (*section.name || section.entry_count > 0)
        *ARENA_PUSH(&file->arena, file->sections, file->section_count) = section;
}

static bool refuse_file(const char *path, struct error *error)
{
    struct span name = span_of(path);
    if (span_ends(name, span_of(".xlsx")) || span_ends(name, span_of(".xls")) ||
        span_ends(name, span_of(".ods")))
        error_set(error, "%s cannot be read as it is; save the spreadsheet as CSV", path);
    return false;
}

bool sheet_parse(struct inifile *file, struct span text, const char *path, struct error *error)
{
    *file = (struct inifile){0};
    file->path = arena_text(&file->arena, path);
    struct sheet sheet = find_header(&file->arena, text);
    if (sheet.rows.unclosed_line > 0)
        return error_at(error, path, sheet.rows.unclosed_line, "a quote is never closed");
    if (sheet.header == sheet.rows.count)
        return error_at(error, path, 1,
                        "there is no header: a row with the titles name (or room) and port (or IP "
                        "address), and any others");
    if (!read_header(&sheet, file, error))
        return false;
    for (size_t i = sheet.header; i < sheet.rows.count; i++) {
        if (!check_row(&sheet, &sheet.rows.items[i], error))
            return error_locate(error, path, sheet.rows.items[i].line);
        if (i > sheet.header)
            add_row(file, &sheet, &sheet.rows.items[i]);
    }
    return true;
}

bool sheet_read(struct inifile *file, const char *path, struct error *error)
{
    LOCAL_BUFFER(text);
    *file = (struct inifile){0};
    return textfile_read(&text, path, error) ? sheet_parse(file, buffer_span(&text), path, error)
                                             : refuse_file(path, error);
}
