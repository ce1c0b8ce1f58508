#include "commands/common/selection.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/textfile.h"
#include "commands/common/profile.h"
#include "model/catalog.h"

static bool set_password(struct link_config *link, const char *text, size_t length,
                         struct error *error)
{
    if (length >= sizeof link->password)
        return error_set(error, "the password is longer than %zu bytes", sizeof link->password - 1);
    text_copy(link->password, length + 1, text);
    link->has_password = length > 0;
    return true;
}

static bool load_password(struct link_config *link, const char *path, struct error *error)
{
    const char *variable = getenv("PROJCON_PASSWORD");
    if (!path)
        return !variable || set_password(link, variable, strlen(variable), error);

    LOCAL_BUFFER(text);
    return textfile_read(&text, path, error) &&
           set_password(link, buffer_text(&text), strcspn(buffer_text(&text), "\n"), error) &&
           (link->has_password ||
            error_at(error, path, 1, "the password must stand on the first line"));
}

static bool build_target(struct selection *selection, struct error *error)
{
    const struct options *options = &selection->options;
    const char *port = options_text(options, OPTION_PORT);
    const char *model = options_text(options, OPTION_MODEL);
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
    if (target->is_demo && port)
        return error_set(error, "--demo uses no port; leave out one of the two");
    if ((port && !address_parse(&target->link.address, port, error)) ||
        !load_password(&target->link, options_text(options, OPTION_PASSWORD_FILE), error))
        return false;
    if (!model && !target->is_demo)
        return true;
    target->model = selection->model = catalog_open(model ? model : DEMO_MODEL, error);
    return target->model != NULL;
}

/* `port` may be a profile's name, or NULL. */
static bool choose(struct selection *selection, const char *port, struct error *error)
{
    struct options *options = &selection->options;
    options_remove(options, OPTION_PORT);
    return (!port || (profile_is_meant(port) ? profile_apply(options, port, error)
                                             : options_add(options, OPTION_PORT, port, error))) &&
           build_target(selection, error);
}

bool selection_init(struct selection *selection, const struct options *command_line,
                    struct error *error)
{
    *selection = (struct selection){.command_line = command_line};
    options_copy(&selection->options, command_line);
    bool ok = choose(selection, options_text(command_line, OPTION_PORT), error);
    connection_init(&selection->connection, &selection->target);
    return ok;
}

bool selection_change(struct selection *selection, const char *port, struct error *error)
{
    const char *given = options_text(selection->command_line, OPTION_PORT);
    struct selection next = {.command_line = selection->command_line};
    options_copy(&next.options, next.command_line);
    options_remove(&next.options, OPTION_DEMO);
    if (!port)
        options_add(&next.options, OPTION_DEMO, "", error);
    /* A password given together with a port must not be sent to another. */
    if (given && !(port && strcmp(port, given) == 0))
        options_remove(&next.options, OPTION_PASSWORD_FILE);
    if (!choose(&next, port, error)) {
        selection_free(&next);
        return false;
    }
    selection_free(selection);
    *selection = next;
    memory_wipe(&next, sizeof next);
    connection_init(&selection->connection, &selection->target);
    return true;
}

void selection_free(struct selection *selection)
{
    connection_free(&selection->connection);
    model_free(selection->model);
    options_free(&selection->options);
    memory_wipe(selection, sizeof *selection);
}
