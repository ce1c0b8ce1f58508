#include "commands/site/sheet.h"

#include <string.h>

#include "base/csv_text.h"
#include "base/text.h"
#include "base/textfile.h"
#include "commands/common/profile.h"
#include "link/address.h"

#define NAME_COLUMN "name"
#define PASSWORD_COLUMN "password"

/* One way to read the file. */
struct sheet {
    struct csv_rows rows;
    size_t header;     /* the index of that row; `rows.count` if there is none */
    const char **keys; /* for each of the header's cells; NULL for a column that is not ours */
};

static const char *option_name(enum option_id id)
{
    return option_infos[id].name;
}

static bool is_titled(const char *cell, const char *key)
{
    LOCAL_TEXT(title) = xstrndup(cell, strcspn(cell, ":?*"));
    return text_alike(title, key);
}

static bool has_title(const struct csv_row *row, const char *key)
{
    for (size_t i = 0; i < row->cell_count; i++) {
        if (is_titled(row->cells[i], key))
            return true;
    }
    return false;
}

static bool is_header(const struct csv_row *row)
{
    return has_title(row, NAME_COLUMN) &&
           (has_title(row, option_name(OPTION_PORT)) || has_title(row, option_name(OPTION_DEMO)));
}

/* The separator is the one that gives a header. */
static struct sheet find_header(struct arena *arena, struct span text)
{
    struct sheet best = {0};
    for (const char *separator = ",;\t"; *separator; separator++) {
        struct sheet sheet = {.rows = csv_text_parse(arena, text, *separator)};
        while (sheet.header < sheet.rows.count && !is_header(&sheet.rows.items[sheet.header]))
            sheet.header++;
        if (sheet.header < sheet.rows.count)
            return sheet;
        best = *separator == ',' ? sheet : best;
    }
    return best;
}

static const char *key_of_title(const char *title, bool is_demo)
{
    if (is_titled(title, NAME_COLUMN))
        return NAME_COLUMN;
    if (is_titled(title, PROFILE_GROUPS_KEY) || is_titled(title, option_name(OPTION_GROUP)))
        return PROFILE_GROUPS_KEY;
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        /* An installer's "State", "Speed" or "Fault" is not the simulator's. */
        bool is_for_demo = id == OPTION_STATE || id == OPTION_SPEED || id == OPTION_FAULT;
        if (profile_takes_option(id) && is_titled(title, option_name(id)))
            return is_demo || !is_for_demo ? option_name(id) : NULL;
    }
    bool is_password = text_find_word(title, "passw") || text_find_word(title, "pwd");
    return is_password ? PASSWORD_COLUMN : NULL;
}

static bool read_header(struct sheet *sheet, struct inifile *file, struct error *error)
{
    const struct csv_row *header = &sheet->rows.items[sheet->header];
    bool is_demo = has_title(header, option_name(OPTION_DEMO));
    sheet->keys = arena_array(&file->arena, header->cell_count, sizeof *sheet->keys);
    for (size_t i = 0; i < header->cell_count; i++) {
        const char *key = sheet->keys[i] = key_of_title(header->cells[i], is_demo);
        for (size_t j = 0; key && j < i && strcmp(key, PASSWORD_COLUMN) != 0; j++) {
            if (sheet->keys[j] && strcmp(sheet->keys[j], key) == 0)
                return error_at(error, file->path, header->line, "two columns are titled '%s'",
                                key);
        }
    }
    return true;
}

/* A bare host name becomes an address. A lone number does not: it is a TCP port at best. */
static const char *port_of(struct arena *arena, const char *cell)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    bool is_host = !strpbrk(cell, "/\\ ") && strpbrk(cell, letters) && !address_lacks_scheme(cell);
    return is_host ? arena_adopt(arena, xasprintf("tcp://%s", cell)) : cell;
}

static bool add_row(struct inifile *file, const struct sheet *sheet, const struct csv_row *row,
                    struct error *error)
{
    struct ini_section section = {.name = "", .path = file->path, .line = row->line};
    size_t column_count = sheet->rows.items[sheet->header].cell_count;
    for (size_t i = 0; i < row->cell_count && i < column_count; i++) {
        const char *key = sheet->keys[i];
        const char *cell = row->cells[i];
        if (!key || !*cell)
            continue;
        if (strcmp(key, PASSWORD_COLUMN) == 0)
            return error_at(error, file->path, row->line,
                            "a list must not hold a password; put each in a file of its own, and "
                            "name that in a column titled %s",
                            option_name(OPTION_PASSWORD_FILE));
        if (strcmp(key, option_name(OPTION_PORT)) == 0)
            cell = port_of(&file->arena, cell);
        if (strcmp(key, NAME_COLUMN) == 0)
            section.name = cell;
        else
            *ARENA_PUSH(&file->arena, section.entries, section.entry_count) = (struct ini_entry){
                .key = key, .value = cell, .path = file->path, .line = row->line};
    }
    if (*section.name || section.entry_count > 0)
        *ARENA_PUSH(&file->arena, file->sections, file->section_count) = section;
    return true;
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
                        "there is no header: a row with the titles name and port, and any others");
    bool ok = read_header(&sheet, file, error);
    for (size_t i = sheet.header + 1; ok && i < sheet.rows.count; i++)
        ok = add_row(file, &sheet, &sheet.rows.items[i], error);
    return ok;
}

bool sheet_read(struct inifile *file, const char *path, struct error *error)
{
    LOCAL_BUFFER(text);
    *file = (struct inifile){0};
    return textfile_read(&text, path, error) ? sheet_parse(file, buffer_span(&text), path, error)
                                             : refuse_file(path, error);
}
