#include "commands/site/site.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/paths.h"
#include "base/platform.h"
#include "base/text.h"
#include "base/utf8.h"
#include "commands/common/profile.h"
#include "commands/site/sheet.h"
#include "model/shared.h"

#define DEMO_SITE_FILE "demo-site.csv"

enum {
    MAX_MISTAKES_TOLD = 10,
    MAX_FILE_NAME = 100,
    MEMORY_PER_JOB = 96 * 1024,
    /* A simulated unit that lives on between visits holds descriptors all the while. */
    MAX_KEPT_DEMOS = 32,
};

bool site_is_named(const struct options *options)
{
    return options_has(options, OPTION_GROUP) || options_has(options, OPTION_PROJECTORS);
}

struct site_rows site_rows(const struct site *site)
{
    return (struct site_rows){site->rows, site->count};
}

void site_add_demo_note(struct buffer *out, const struct site *site)
{
    LOCAL_BUFFER(names);
    size_t count = 0;
    for (size_t i = 0; i < site->count; i++) {
        if (site->units[i].selection.target.is_demo && ++count)
            buffer_add_item(&names, ", ", site->rows[i].name);
    }
    if (count > 0)
        buffer_add_text(out, "DEMO (simulated)");
    if (count > 0 && count < site->count)
        buffer_printf(out, ": %s", buffer_text(&names));
}

size_t site_count_rows(const struct site *site, enum site_row_state state)
{
    size_t count = 0;
    for (size_t i = 0; i < site->count; i++)
        count += site->rows[i].state == state;
    return count;
}

static bool read_profiles(struct site *site, struct error *error)
{
    const struct options *options = site->command_line;
    const char *sheet = options_text(options, OPTION_PROJECTORS);
    if (options_has(options, OPTION_PORT))
        return error_set(error, "-p names one projector, and -g or --projectors several; leave "
                                "out one of the two");
    if (options->given[OPTION_PROJECTORS].count > 1)
        return error_set(error, "--projectors takes one file");
    if (!options_has(options, OPTION_DEMO))
        return sheet ? sheet_read(&site->file, sheet, error) : profile_read_all(&site->file, error);
    if (sheet)
        return error_set(error, "--demo has a site of its own: --demo -g " PROFILE_EVERY_GROUP);
    LOCAL_TEXT(folder) = paths_shipped_models();
    LOCAL_TEXT(path) = xasprintf("%s/" DEMO_SITE_FILE, folder);
    return sheet_read(&site->file, path, error);
}

static char *lower_case(const char *text)
{
    char *lower = xstrdup(text);
    for (char *at = lower; *at; at++)
        *at = (char)byte_lower((uint8_t)*at);
    return lower;
}

/* `taken` holds the names so far in lower case, since not every file system tells cases apart, each
 * with the last number that was added to it. */
static const char *choose_file_name(struct arena *arena, const char *name, json_t *taken)
{
    LOCAL_BUFFER(safe);
    for (const char *at = name; *at; at++) {
        bool is_kept = isalnum((unsigned char)*at) || (unsigned char)*at >= 0x80 || *at == '_' ||
                       (*at == '.' && safe.size > 0 && at[-1] != '.');
        if (is_kept)
            buffer_add_byte(&safe, (uint8_t)*at);
        else if (safe.size > 0 && !span_ends(buffer_span(&safe), span_of("-")))
            buffer_add_byte(&safe, '-');
    }
    while (safe.size > 0 && strchr("-.", safe.data[safe.size - 1]))
        buffer_truncate(&safe, safe.size - 1);
    char stem[MAX_FILE_NAME];
    text_copy(stem, sizeof stem, safe.size > 0 ? buffer_text(&safe) : "projector");
    LOCAL_TEXT(stem_key) = lower_case(stem);
    json_t *last = json_object_get(taken, stem_key);
    for (json_int_t number = json_integer_value(last) + 1;; number++) {
        LOCAL_TEXT(candidate) =
            number == 1 ? xstrdup(stem) : xasprintf("%s-%" JSON_INTEGER_FORMAT, stem, number);
        LOCAL_TEXT(key) = lower_case(candidate);
        json_integer_set(last, number);
        if (!json_object_get(taken, key) &&
            json_object_set_new_nocheck(taken, key, json_integer(1)) == 0)
            return arena_text(arena, candidate);
    }
}

static void add_units(struct site *site, size_t count)
{
    site->count = count;
    site->units = arena_array(&site->arena, count, sizeof *site->units);
    site->rows = arena_array(&site->arena, count, sizeof *site->rows);
}

/* `nearest` is offered each of its groups. */
static bool is_in_group(struct site *site, size_t index, const char *group, struct nearest *nearest)
{
    const struct ini_entry *entry = ini_find(&site->file.sections[index], PROFILE_GROUPS_KEY);
    struct texts groups = profile_groups(&site->arena, entry ? entry->value : "");
    for (size_t i = 0; i < groups.count; i++) {
        if (text_alike(groups.items[i], group))
            return true;
        nearest_offer(nearest, group, groups.items[i]);
    }
    return text_alike(group, PROFILE_EVERY_GROUP);
}

static bool check_group(struct site *site, const char *group, struct error *error)
{
    struct nearest nearest = {0};
    for (size_t i = 0; i < site->file.section_count; i++) {
        if (is_in_group(site, i, group, &nearest))
            return true;
    }
    if (site->file.section_count == 0)
        return error_set(error, "%s",
                         options_has(site->command_line, OPTION_PROJECTORS)
                             ? "the list has no projector below its header"
                             : "there are no profiles; in the console, :save-profile makes one");
    return error_set(error, "no projector has '%s' among its " PROFILE_GROUPS_KEY "%s", group,
                     nearest.best ? NEAREST_HINT(&nearest)
                                  : "; -g " PROFILE_EVERY_GROUP " is every one");
}

static bool choose_profiles(struct site *site, struct error *error)
{
    const char *every[] = {PROFILE_EVERY_GROUP};
    struct texts groups = site->command_line->given[OPTION_GROUP];
    LOCAL_BUFFER(title);
    if (options_has(site->command_line, OPTION_PROJECTORS))
        buffer_add_text(&title, paths_base_name(site->file.path));
    for (size_t i = 0; i < groups.count; i++)
        buffer_add_item(&title, ", ", groups.items[i]);
    site->title = arena_text(&site->arena, buffer_text(&title));
    groups = groups.count > 0 ? groups : (struct texts){every, 1};
    for (size_t i = 0; i < groups.count; i++) {
        if (!check_group(site, groups.items[i], error))
            return false;
    }
    bool *is_chosen = arena_array(&site->arena, site->file.section_count, sizeof *is_chosen);
    size_t count = 0;
    for (size_t i = 0; i < site->file.section_count; i++) {
        for (size_t j = 0; j < groups.count; j++)
            is_chosen[i] |= is_in_group(site, i, groups.items[j], &(struct nearest){0});
        count += is_chosen[i];
    }
    if (count > SITE_MAX_UNITS)
        return error_set(error, "that is %zu projectors, and the limit is %d; pick a part with -g",
                         count, SITE_MAX_UNITS);
    platform_expect_allocations(MIN(count, SITE_MAX_AT_ONCE) * MEMORY_PER_JOB);
    add_units(site, count);
    /* The front page of the reports has that name. */
    json_auto_t *file_names = json_pack("{s:i}", SITE_FRONT_PAGE, 1);
    for (size_t i = 0, next = 0; next < count; i++) {
        const struct ini_section *profile = &site->file.sections[i];
        /* For the others too, so that a projector's file does not depend on the group. */
        const char *file_name = choose_file_name(&site->arena, profile->name, file_names);
        if (is_chosen[i]) {
            site->units[next].profile = profile;
            site->units[next++].file_name = file_name;
        }
    }
    return true;
}

static bool select_unit(struct site *site, struct site_unit *unit, struct error *error)
{
    const char *folder = options_text(site->command_line, OPTION_CAPTURE);
    LOCAL_TEXT(capture) = folder ? xasprintf("%s/%s.log", folder, unit->file_name) : NULL;
    bool ok = selection_init_listed(&unit->selection, &site->shared, unit->profile, capture, error);
    unit->selection.connection.keeps_demo = site->count <= MAX_KEPT_DEMOS;
    return ok;
}

void site_close_unit(struct site_unit *unit, enum link_problem problem)
{
    struct connection *connection = &unit->selection.connection;
    if (connection->feed) {
        struct state *state = NULL;
        problem = connection_state(connection, &state)->problem;
        state_free(state);
    }
    connection_close(connection);
    unit->is_login_refused = problem == LINK_NEEDS_PASSWORD || problem == LINK_WRONG_PASSWORD;
    /* With only the user name missing, the password has not been tried. */
    if (unit->is_login_refused && !link_config_lacks_user(&connection->link)) {
        memory_wipe(connection->link.password, sizeof connection->link.password);
        connection->link.has_password = connection->link.tries_empty_password = false;
    }
}

bool site_restore_unit(struct site *site, size_t index, struct error *error)
{
    struct site_unit *unit = &site->units[index];
    const struct model *model = unit->selection.connection.model;
    bool ok = true;
    if (unit->selection.profile != unit->profile->name || (model && !model->probe)) {
        selection_free(&unit->selection);
        ok = select_unit(site, unit, error);
    }
    site_close_unit(unit, unit->is_login_refused ? LINK_WRONG_PASSWORD : LINK_PROBLEM_NONE);
    return ok;
}

/* `hashes` has one for each unit up to this. */
static bool check_name(const struct site *site, size_t index, uint32_t *hashes, struct error *error)
{
    const struct ini_section *profile = site->units[index].profile;
    hashes[index] = text_alike_hash(profile->name);
    if (!*profile->name || !utf8_is_printable(span_of(profile->name)))
        return error_at(error, profile->path, profile->line, "%s",
                        *profile->name ? "the name holds a line break or a control character"
                                       : "the row has no name");
    for (size_t i = 0; i < index; i++) {
        const struct ini_section *other = site->units[i].profile;
        if (hashes[i] == hashes[index] && text_alike(other->name, profile->name))
            return error_at(error, profile->path, profile->line,
                            "the name '%s' is taken by line %zu", profile->name, other->line);
    }
    return true;
}

/* A column titled Capture may be about lecture capture, and say "yes" in many rows. */
static bool check_capture(const struct site_unit *unit, json_t *lines_by_path, struct error *error)
{
    const char *path = unit->selection.target.capture_path;
    const json_t *taken_by = path ? json_object_get(lines_by_path, path) : NULL;
    if (path && !taken_by)
        json_object_set_new_nocheck(lines_by_path, path,
                                    json_integer((json_int_t)unit->profile->line));
    return !taken_by ||
           error_set(error, "the capture file %s is taken by line %" JSON_INTEGER_FORMAT, path,
                     json_integer_value(taken_by));
}

/* Two names for one adapter are one port. So are all ports of a host that has a unit whose own
 * port is still to be detected. */
static char *port_key(const struct site_unit *unit, const json_t *whole_hosts)
{
    const struct target *target = &unit->selection.target;
    const struct address *address = &target->link.address;
    if (target->is_demo)
        return xasprintf("demo %s", unit->file_name);
    if (!address_is_network(address)) {
        char *real = realpath(address->name, NULL);
        return real ? real : xstrdup(address->name);
    }
    LOCAL_TEXT(host) = lower_case(address->name);
    if (json_object_get(whole_hosts, host))
        return xstrdup(host);
    return xasprintf("%s %u", host, address->port != 0 ? address->port : target->model->tcp_port);
}

static void find_shared_ports(struct site *site)
{
    json_auto_t *whole_hosts = json_object();
    json_auto_t *firsts = json_object();
    for (size_t i = 0; i < site->count; i++) {
        const struct target *target = &site->units[i].selection.target;
        LOCAL_TEXT(host) = lower_case(target->link.address.name);
        if (!target->model && target->link.address.port == 0)
            json_object_set_new_nocheck(whole_hosts, host, json_true());
    }
    for (size_t i = 0; i < site->count; i++) {
        LOCAL_TEXT(key) = port_key(&site->units[i], whole_hosts);
        if (!json_object_get(firsts, key))
            json_object_set_new_nocheck(firsts, key, json_integer((json_int_t)i));
        site->units[i].port_index = (size_t)json_integer_value(json_object_get(firsts, key));
    }
}

static enum status open_listed(struct site *site, const struct job *job)
{
    struct error error;
    if (!read_profiles(site, &error) || !choose_profiles(site, &error))
        return job_refuse(job, &error);
    json_auto_t *captures = json_object();
    uint32_t *hashes = arena_array(&site->arena, site->count, sizeof *hashes);
    size_t mistakes = 0;
    for (size_t i = 0; i < site->count && mistakes < MAX_MISTAKES_TOLD; i++) {
        struct site_unit *unit = &site->units[i];
        if (check_name(site, i, hashes, &error) && select_unit(site, unit, &error) &&
            check_capture(unit, captures, &error))
            continue;
        if (!error.has_place)
            error_locate(&error, unit->profile->path, unit->profile->line);
        job_refuse(job, &error);
        mistakes++;
    }
    if (mistakes > 0)
        return job_fail(job, STATUS_WRONG_CALL, "nothing was opened");
    find_shared_ports(site);
    return STATUS_DONE;
}

static enum status open_lone(struct site *site, const struct job *job)
{
    struct error error;
    add_units(site, 1);
    if (!selection_init(&site->units->selection, site->command_line, &error))
        return job_refuse(job, &error);
    if (!site->units->selection.target.has_address)
        return job_fail(job, STATUS_WRONG_CALL,
                        "no port: give -p PORT, -g NAME or --projectors FILE");
    return STATUS_DONE;
}

enum status site_open(struct site *site, const struct job *job)
{
    static const enum option_id of_site[] = {OPTION_GROUP, OPTION_PROJECTORS, OPTION_CSV,
                                             OPTION_CAPTURE};
    *site = (struct site){.command_line = job->options};
    shared_models_begin();
    options_copy(&site->shared, job->options);
    for (size_t i = 0; i < COUNT_OF(of_site); i++)
        options_remove(&site->shared, of_site[i]);
    enum status status = (site_is_named(job->options) ? open_listed : open_lone)(site, job);
    json_auto_t *model_paths = json_object();
    for (size_t i = 0; status == STATUS_DONE && i < site->count; i++) {
        const struct model *model = site->units[i].selection.model;
        site->rows[i] = site_blank_row(site, i);
        if (model && !json_object_get(model_paths, model->path)) {
            json_object_set_new_nocheck(model_paths, model->path, json_true());
            job_warn_of_model(job, model);
        }
    }
    return status;
}

bool site_prepare_captures(const struct site *site, struct error *error)
{
    const char *folder = options_text(site->command_line, OPTION_CAPTURE);
    return !folder || !site_is_named(site->command_line) || paths_make_folder(folder, error);
}

struct site_row site_blank_row(const struct site *site, size_t index)
{
    const struct site_unit *unit = &site->units[index];
    const struct selection *selection = &unit->selection;
    const struct model *model = selection->connection.model;
    const struct ini_entry *room = ini_find(unit->profile, option_infos[OPTION_ROOM].name);
    const char *lone_name = selection->profile ? selection->profile : "";
    struct site_row row = {
        .name = unit->profile ? unit->profile->name : lone_name,
        .room = room ? room->value : "",
        .reports_errors = model && model->error_sources.count > 0,
    };
    escape_unprintable(&row.port, span_of(selection->target.is_demo
                                              ? "demo"
                                              : options_text(&selection->options, OPTION_PORT)));
    escape_unprintable(&row.model, span_of(model ? model->id : ""));
    return row;
}

void site_free(struct site *site)
{
    for (size_t i = 0; i < site->count; i++) {
        site_row_free(&site->rows[i]);
        selection_free(&site->units[i].selection);
    }
    shared_models_end();
    options_free(&site->shared);
    inifile_free(&site->file);
    arena_free(&site->arena);
}
