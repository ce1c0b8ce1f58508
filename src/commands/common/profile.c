#include "commands/common/profile.h"

#include <string.h>

#include "base/inifile.h"
#include "base/paths.h"
#include "base/text.h"
#include "commands/common/words.h"
#include "link/address.h"
#include "model/catalog.h"

bool profile_is_meant(const char *port)
{
    return !strchr(port, '/');
}

static bool read_config(struct inifile *file, struct error *error)
{
    LOCAL_TEXT(path) = paths_config("config.ini");
    *file = (struct inifile){0};
    return !path || !paths_exists(path) || inifile_read(file, path, error);
}

static bool find_option(enum option_id *id, const struct ini_entry *entry, struct error *error)
{
    struct nearest nearest = {0};
    for (*id = 0; *id < OPTION_COUNT; (*id)++) {
        if (*id == OPTION_HELP || *id == OPTION_VERSION || *id == OPTION_HEX || *id == OPTION_BYTES)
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
    if (id == OPTION_PORT && profile_is_meant(value))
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

static bool apply_section(struct options *options, const struct ini_section *section,
                          struct error *error)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        if (!apply_entry(options, &section->entries[i], error))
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
        return apply_section(options, section, error);
    LOCAL_TEXT(path) = xasprintf("./%s", name);
    if (paths_exists(name))
        return options_add(options, OPTION_PORT, path, error);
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
    bool ok = read_config(&file, error) && apply_named(options, &file, name, error);
    inifile_free(&file);
    return ok;
}

struct texts profile_names(struct arena *arena)
{
    struct texts names = {0};
    struct inifile file;
    struct error ignored;
    bool ok = read_config(&file, &ignored);
    for (size_t i = 0; ok && i < file.section_count; i++) {
        const char *name = arena_text(arena, file.sections[i].name);
        *ARENA_PUSH(arena, names.items, names.count) = name;
    }
    inifile_free(&file);
    return names;
}
