#include "commands/common/profile.h"

#include <string.h>

#include "base/inifile.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/textfile.h"
#include "base/utf8.h"
#include "commands/common/words.h"
#include "link/address.h"
#include "model/catalog.h"

#define CONFIG_FILE "config.ini"

bool profile_is_meant(const char *port)
{
    return !strchr(port, '/');
}

bool profile_read_all(struct inifile *file, struct error *error)
{
    LOCAL_TEXT(path) = paths_config(CONFIG_FILE);
    *file = (struct inifile){0};
    return !path || !paths_exists(path) || inifile_read(file, path, error);
}

struct texts profile_groups(struct arena *arena, const char *value)
{
    struct texts groups = {0};
    /* In a spreadsheet's cell, a semicolon is as natural as a comma. */
    for (size_t length = 0; *value; value += length + (value[length] != '\0')) {
        length = strcspn(value, ",;");
        const char *name = text_trim(arena_adopt(arena, xstrndup(value, length)));
        if (*name)
            *ARENA_PUSH(arena, groups.items, groups.count) = name;
    }
    return groups;
}

bool profile_takes_option(enum option_id id)
{
    return id != OPTION_HELP && id != OPTION_VERSION && id != OPTION_HEX && id != OPTION_BYTES &&
           id != OPTION_GROUP && id != OPTION_PROJECTORS && id != OPTION_CSV;
}

static bool find_option(enum option_id *id, const struct ini_entry *entry, struct error *error)
{
    struct nearest nearest = {0};
    nearest_offer(&nearest, entry->key, PROFILE_GROUPS_KEY);
    for (*id = 0; *id < OPTION_COUNT; (*id)++) {
        if (!profile_takes_option(*id))
            continue;
        if (text_alike(entry->key, option_infos[*id].name))
            return true;
        nearest_offer(&nearest, entry->key, option_infos[*id].name);
    }
    return ini_fail(entry, error, "unknown option '%s'%s", entry->key, NEAREST_HINT(&nearest));
}

/* A file that a profile names must not depend on where projcon was started. */
static char *resolved_value(enum option_id id, const struct ini_entry *entry)
{
    const char *value = entry->value;
    bool is_file = option_names_file(id) ||
                   (id == OPTION_MODEL && (strchr(value, '/') || strstr(value, ".ini")));
    if (!is_file || *value == '/')
        return xstrdup(value);
    return strncmp(value, "~/", 2) == 0 ? words_expand_home(value)
                                        : paths_sibling(entry->path, value);
}

/* The port and the model are checked again later, but only here can the error name their line. */
static bool check_target(enum option_id id, const char *value, struct error *error)
{
    struct address address;
    if (id == OPTION_PORT && profile_is_meant(value) && !address_lacks_scheme(value))
        return error_set(error, "'%s' is neither a device's path nor a tcp:// or telnet:// address",
                         value);
    if (id != OPTION_MODEL)
        return id != OPTION_PORT || address_parse(&address, value, error);
    struct model *model = catalog_open(value, error);
    bool exists = model != NULL;
    model_free(model);
    return exists;
}

static bool apply_entry(struct options *options, const struct ini_entry *entry, struct error *error)
{
    enum option_id id = OPTION_PORT;
    bool is_on = true;
    if (!find_option(&id, entry, error))
        return false;
    if (!option_infos[id].argument && !text_to_bool(entry->value, &is_on))
        return ini_fail(entry, error, "%s is yes or no, not '%s'", entry->key, entry->value);
    /* What the command line gave wins, but the profile's own value is checked all the same. */
    struct options unused = {0};
    bool is_wanted = is_on && (id == OPTION_PORT || !options_has(options, id));
    LOCAL_TEXT(value) = resolved_value(id, entry);
    bool ok = (check_target(id, value, error) &&
               options_add(is_wanted ? options : &unused, id, value, error)) ||
              error_locate(error, entry->path, entry->line);
    options_free(&unused);
    return ok;
}

bool profile_apply_section(struct options *options, const struct ini_section *section,
                           struct error *error)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        if (!text_alike(entry->key, PROFILE_GROUPS_KEY) && !apply_entry(options, entry, error))
            return false;
    }
    if (!ini_find(section, "port") && !options_has(options, OPTION_DEMO))
        return error_at(error, section->path, section->line, "the profile [%s] has no port",
                        section->name);
    return true;
}

static bool apply_named(struct options *options, const struct inifile *file, const char *name,
                        struct error *error)
{
    const struct ini_section *section = inifile_section(file, name);
    if (section)
        return profile_apply_section(options, section, error);
    LOCAL_TEXT(path) = xasprintf("./%s", name);
    if (paths_exists(name))
        return options_add(options, OPTION_PORT, path, error);
    if (address_lacks_scheme(name))
        return options_add(options, OPTION_PORT, name, error);
    struct nearest nearest = {0};
    for (size_t i = 0; i < file->section_count; i++)
        nearest_offer(&nearest, name, file->sections[i].name);
    return error_set(error, "'%s' is not a profile, a device's path or a tcp:// address%s", name,
                     nearest.best ? NEAREST_HINT(&nearest) : "; 'projcon ports' lists the devices");
}

bool profile_apply(struct options *options, const char *name, struct error *error)
{
    struct inifile file;
    options_remove(options, OPTION_PORT);
    bool ok = profile_read_all(&file, error) && apply_named(options, &file, name, error);
    inifile_free(&file);
    return ok;
}

static const char *listed_value(struct arena *arena, const struct ini_section *section,
                                const char *key)
{
    const struct ini_entry *entry = ini_find(section, key);
    return arena_text(arena, entry ? entry->value : "");
}

bool profile_list(struct profiles *profiles, struct arena *arena, struct error *error)
{
    struct inifile file;
    bool ok = profile_read_all(&file, error);
    *profiles = (struct profiles){0};
    for (size_t i = 0; ok && i < file.section_count; i++) {
        const struct ini_section *section = &file.sections[i];
        *ARENA_PUSH(arena, profiles->items, profiles->count) = (struct profile){
            .name = arena_text(arena, section->name),
            .port = listed_value(arena, section, option_infos[OPTION_PORT].name),
            .model = listed_value(arena, section, option_infos[OPTION_MODEL].name),
            .site = listed_value(arena, section, option_infos[OPTION_SITE].name),
            .room = listed_value(arena, section, option_infos[OPTION_ROOM].name),
            .groups = listed_value(arena, section, PROFILE_GROUPS_KEY),
        };
    }
    inifile_free(&file);
    return ok;
}

/* Whether `lines` read back as the one section `name`. A name that is too long, or has a ], would
 * break the file for every profile in it. */
static bool reads_back(const char *lines, const char *name)
{
    struct inifile file;
    struct error unused;
    bool ok = inifile_parse(&file, span_of(lines), "", &unused) && file.section_count == 1 &&
              strcmp(file.sections[0].name, name) == 0;
    inifile_free(&file);
    return ok;
}

bool profile_add(const char *name, const struct options *options, struct error *error)
{
    LOCAL_TEXT(path) = paths_config(CONFIG_FILE);
    LOCAL_BUFFER(lines);
    buffer_printf(&lines, "[%s]\n", name);
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (options_has(options, id))
            ini_write_entry(&lines, option_infos[id].name,
                            option_infos[id].argument ? options_text(options, id) : "yes");
    }
    if (!profile_is_meant(name) || *name == '-' || !utf8_is_printable(span_of(name)) ||
        !reads_back(buffer_text(&lines), name))
        return error_set(error,
                         "'%.60s' cannot name a profile; use a short name without / or ], such as "
                         "main-hall",
                         name);
    if (!path)
        return error_set(error, "neither HOME nor XDG_CONFIG_HOME is set");
    struct inifile file;
    bool ok = profile_read_all(&file, error);
    const struct ini_section *taken = ok ? inifile_section(&file, name) : NULL;
    if (taken)
        ok = error_at(error, path, taken->line,
                      "the profile [%s] exists already; give another name", taken->name);
    inifile_free(&file);
    return ok && paths_make_parents(path, error) &&
           textfile_append(path, buffer_text(&lines), error);
}
