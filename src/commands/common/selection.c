#include "commands/common/selection.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/textfile.h"
#include "commands/common/profile.h"
#include "frame/delimited.h"
#include "model/catalog.h"
#include "model/unit_id.h"

static bool set_password(struct link_config *link, const char *text, size_t length,
                         struct error *error)
{
    if (length >= sizeof link->password)
        return error_set(error, "the password is longer than %zu bytes", sizeof link->password - 1);
    text_copy(link->password, length + 1, text);
    link->has_password = true;
    return true;
}

static bool load_password(struct link_config *link, const char *path, struct error *error)
{
    const char *variable = getenv("PROJCON_PASSWORD");
    /* An empty variable may just mean "none", so a simulator must not demand it. */
    link->tries_empty_password = !path && variable && !*variable;
    if (!path)
        return !variable || !*variable || set_password(link, variable, strlen(variable), error);

    LOCAL_BUFFER(text);
    return textfile_read(&text, path, error) &&
           set_password(link, buffer_text(&text), strcspn(buffer_text(&text), "\n"), error) &&
           (*link->password || strspn(buffer_text(&text), "\n") == text.size ||
            error_at(error, path, 1, "the password must stand on the first line"));
}

static bool build_target(struct selection *selection, bool is_first, struct error *error)
{
    const struct options *options = &selection->options;
    const char *port = options_text(options, OPTION_PORT);
    const char *model = options_text(options, OPTION_MODEL);
    const char *password_file = options_text(options, OPTION_PASSWORD_FILE);
    const char *speed = options_text(options, OPTION_SPEED);
    struct target *target = &selection->target;
    *target = (struct target){
        .has_address = port || options_has(options, OPTION_DEMO),
        .is_demo = options_has(options, OPTION_DEMO),
        .is_read_only = options_has(options, OPTION_READ_ONLY),
        .capture_path = options_text(options, OPTION_CAPTURE),
        .sim = {.state = options_text(options, OPTION_STATE),
                .speed = speed ? strtod(speed, NULL) : 1,
                .faults = options->given[OPTION_FAULT].items,
                .fault_count = options->given[OPTION_FAULT].count},
    };
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (options_has(options, id) &&
            !option_parse_value(&target->overrides, id, options_text(options, id), error))
            return false;
    }
    if (options_has(options, OPTION_USER))
        text_copy(target->link.user, sizeof target->link.user, options_text(options, OPTION_USER));
    if (target->is_demo && port)
        return error_set(error, "--demo uses no port; leave out one of the two");
    if ((port && !address_parse(&target->link.address, port, error)) ||
        ((is_first || password_file) && !load_password(&target->link, password_file, error)))
        return false;
    if ((model || target->is_demo) &&
        !(target->model = selection->model = catalog_open(model ? model : DEMO_MODEL, error)))
        return false;
    return overrides_check(&target->overrides, target->model, error);
}

static const char *find_profile(struct arena *arena, const char *port)
{
    struct profiles profiles = {0};
    struct error ignored;
    if (port && profile_is_meant(port))
        profile_list(&profiles, arena, &ignored);
    for (size_t i = 0; i < profiles.count; i++) {
        if (text_alike(profiles.items[i].name, port))
            return profiles.items[i].name;
    }
    return NULL;
}

/* A model that cannot be detected, such as raw, stays for a bare port: the probes of detection are
 * not meant for such a device. */
static void forget_first_projector(struct selection *selection)
{
    static const enum option_id of_projector[] = {OPTION_MODEL, OPTION_BAUD,     OPTION_LINE,
                                                  OPTION_EOL,   OPTION_CHECKSUM, OPTION_TIMEOUT,
                                                  OPTION_STATE, OPTION_FAULT,    OPTION_UNIT_ID};
    struct options *options = &selection->options;
    struct error ignored;
    bool is_bare = !selection->profile && !options_has(options, OPTION_DEMO);
    const char *name = is_bare ? options_text(options, OPTION_MODEL) : NULL;
    struct model *model = name ? catalog_open(name, &ignored) : NULL;
    for (size_t i = 0; i < COUNT_OF(of_projector) && (!model || model->probe); i++)
        options_remove(options, of_projector[i]);
    model_free(model);
}

/* `port` may be a profile's name, or NULL. `first_choice` is the selection's before, or NULL. */
static bool choose(struct selection *selection, const char *port, const char *first_choice,
                   struct error *error)
{
    struct options *options = &selection->options;
    selection->profile = find_profile(&options->arena, port);
    const char *choice = selection->profile ? selection->profile : port ? port : "";
    if (port || options_has(options, OPTION_DEMO))
        selection->first_choice = arena_text(&options->arena, first_choice ? first_choice : choice);
    bool is_first = !first_choice || strcmp(first_choice, choice) == 0;
    if (!is_first) {
        options_remove(options, OPTION_PASSWORD_FILE);
        options_remove(options, OPTION_USER);
    }
    if (!is_first && selection->has_moved)
        forget_first_projector(selection);
    options_remove(options, OPTION_PORT);
    return (!port || (profile_is_meant(port) ? profile_apply(options, port, error)
                                             : options_add(options, OPTION_PORT, port, error))) &&
           build_target(selection, is_first, error);
}

bool selection_init(struct selection *selection, const struct options *command_line,
                    struct error *error)
{
    *selection = (struct selection){.command_line = command_line};
    options_copy(&selection->options, command_line);
    bool ok = choose(selection, options_text(command_line, OPTION_PORT), NULL, error);
    connection_init(&selection->connection, &selection->target);
    return ok;
}

bool selection_init_listed(struct selection *selection, const struct options *command_line,
                           const struct ini_section *profile, const char *capture,
                           struct error *error)
{
    static const enum option_id own[] = {OPTION_PASSWORD_FILE, OPTION_USER, OPTION_UNIT_ID,
                                         OPTION_ROOM};
    *selection = (struct selection){
        .command_line = command_line, .profile = profile->name, .first_choice = profile->name};
    struct options *options = &selection->options;
    options_copy(options, command_line);
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        if (ini_find(profile, option_infos[own[i]].name))
            options_remove(options, own[i]);
    }
    bool ok = (!capture || options_add(options, OPTION_CAPTURE, capture, error)) &&
              profile_apply_section(options, profile, error) &&
              (options_has(options, OPTION_ROOM) ||
               options_add(options, OPTION_ROOM, profile->name, error)) &&
              build_target(selection, true, error);
    connection_init(&selection->connection, &selection->target);
    return ok;
}

bool selection_prepare(struct selection *next, const struct selection *present, const char *port,
                       bool is_move, struct error *error)
{
    *next = (struct selection){.command_line = present->command_line,
                               .has_moved = present->has_moved || is_move};
    options_copy(&next->options, next->command_line);
    options_remove(&next->options, OPTION_DEMO);
    if (!port)
        options_add(&next->options, OPTION_DEMO, "", error);
    bool ok = choose(next, port, present->first_choice, error);
    if (!ok)
        selection_free(next);
    return ok;
}

void selection_replace(struct selection *selection, struct selection *next)
{
    selection_free(selection);
    *selection = *next;
    memory_wipe(next, sizeof *next);
    connection_init(&selection->connection, &selection->target);
}

/* A NULL value only removes the option. */
static void replace_option(struct options *options, enum option_id id, const char *value)
{
    struct error unused;
    options_remove(options, id);
    if (value)
        options_add(options, id, value, &unused);
}

void selection_present_options(struct options *options, const struct selection *selection,
                               const char *port)
{
    const struct connection *connection = &selection->connection;
    const struct model *model = connection->model;
    struct error unused;
    struct model *listed = catalog_open(model->id, &unused);
    bool is_listed = listed && strcmp(listed->path, model->path) == 0;
    options_copy(options, &selection->options);
    replace_option(options, OPTION_PORT, selection->target.is_demo ? NULL : port);
    replace_option(options, OPTION_MODEL, is_listed ? model->id : model->path);
    replace_option(options, OPTION_USER, *connection->link.user ? connection->link.user : NULL);

    /* What the model's file says is left out. */
    const struct model *file = connection->plain;
    const struct line_settings *line = &connection->link.line;
    const char *shape = strchr(LINE_TEXT(line), ' ');
    bool is_serial = !address_is_network(&connection->link.address);
    bool has_own_shape = is_serial && !span_ends(span_of(LINE_TEXT(&file->line)), span_of(shape));
    bool has_own_end = !span_equal(file->framing.end, model->framing.end);
    LOCAL_TEXT(baud) = xasprintf("%u", line->baud);
    replace_option(options, OPTION_BAUD, is_serial && line->baud != file->line.baud ? baud : NULL);
    replace_option(options, OPTION_LINE, has_own_shape ? shape + 1 : NULL);
    LOCAL_BUFFER(end);
    delimited_add_end_name(&end, model->framing.end);
    replace_option(options, OPTION_EOL,
                   !has_own_end   ? NULL
                   : end.size > 0 ? buffer_text(&end)
                                  : "none");
    const struct checksum_kind *checksum = model->framing.appended;
    replace_option(options, OPTION_CHECKSUM, checksum ? checksum->name : NULL);
    if (model->unit_ids.chosen > 0)
        replace_option(options, OPTION_UNIT_ID, unit_id_chosen(model)->name);
    model_free(listed);
}

void selection_free(struct selection *selection)
{
    connection_free(&selection->connection);
    model_free(selection->model);
    options_free(&selection->options);
    memory_wipe(selection, sizeof *selection);
}
