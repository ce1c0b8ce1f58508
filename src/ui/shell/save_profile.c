#include "ui/shell/save_profile.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "commands/common/profile.h"
#include "commands/common/words.h"
#include "link/serial/ports.h"
#include "ui/shell/connect.h"
#include "ui/shell/shell.h"

/* Makes a file that the options name independent of the working folder, or drops the option if it
 * is no lasting file, such as /dev/stdin. */
static void keep_file(struct options *kept, const struct options *present, enum option_id id)
{
    struct stat facts;
    struct error unused;
    const char *given = options_text(present, id);
    LOCAL_TEXT(path) = given ? realpath(given, NULL) : NULL;
    options_remove(kept, id);
    if (path && stat(path, &facts) == 0 && S_ISREG(facts.st_mode))
        options_add(kept, id, path, &unused);
}

/* ttyUSB0 may be another adapter tomorrow. A link that the user chose is kept. */
static char *lasting_port(const struct ui_projector *projector)
{
    const char *address = projector->state->address;
    struct port port;
    if (address_is_network(&projector->connection->link.address))
        return xstrdup(ADDRESS_TEXT(&projector->connection->link.address));
    address = *address ? address : projector->connection->link.address.name;
    if (ports_describe(&port, address) && strcmp(port.path, address) == 0 && *port.stable_path)
        return xstrdup(port.stable_path);
    LOCAL_TEXT(folder) = *address == '/' ? NULL : realpath(".", NULL);
    return xasprintf("%s%s%s", folder ? folder : "", folder ? "/" : "", address);
}

/* `room` may be NULL, for the one that is known. */
static bool save_profile(struct shell *shell, const char *name, const char *room,
                         struct error *error)
{
    static const enum option_id saved[] = {
        OPTION_PORT,     OPTION_DEMO,    OPTION_MODEL,   OPTION_BAUD, OPTION_LINE, OPTION_EOL,
        OPTION_CHECKSUM, OPTION_TIMEOUT, OPTION_UNIT_ID, OPTION_USER, OPTION_SITE, OPTION_ROOM};
    struct selection *selection = shell->view->source.selection;
    struct options present = {0};
    struct options kept = {0};
    LOCAL_TEXT(port) = lasting_port(shell->projector);
    selection_present_options(&present, selection, port);
    if (room)
        options_add(&present, OPTION_ROOM, room, error);
    for (size_t i = 0; i < COUNT_OF(saved); i++) {
        const char *value = options_text(&present, saved[i]);
        if (value && (*value || !option_infos[saved[i]].argument))
            options_add(&kept, saved[i], value, error);
    }
    keep_file(&kept, &present, OPTION_PASSWORD_FILE);
    if (strcmp(options_text(&present, OPTION_MODEL), shell->projector->state->model->id) != 0)
        keep_file(&kept, &present, OPTION_MODEL);
    bool ok = profile_add(name, &kept, error);
    if (ok) {
        LOCAL_BUFFER(text);
        bool lacks_password =
            selection->connection.link.has_password && !options_has(&kept, OPTION_PASSWORD_FILE);
        buffer_printf(&text, "Saved the profile%s. Next time: projcon%s",
                      lacks_password ? ", without the password" : "",
                      subcommand_find(name) ? " -p" : "");
        words_add_quoted(&text, name);
        trace_print(shell_pane(shell, PANE_TRACE), ENTRY_OUTPUT, buffer_text(&text));
        if (room)
            options_add(&selection->options, OPTION_ROOM, room, error);
        selection->profile = arena_text(&selection->options.arena, name);
    }
    options_free(&present);
    options_free(&kept);
    return ok;
}

static void ask_profile(struct shell *shell, const char *text, const char *name, const char *room);

static void on_profile(const struct dialog *form)
{
    struct error error;
    const char *name = dialog_answer(form, 0);
    const char *room = dialog_answer(form, 1);
    if (form->is_accepted && !save_profile(form->context, name, room, &error))
        ask_profile(form->context, error.message, name, room);
}

static void ask_profile(struct shell *shell, const char *text, const char *name, const char *room)
{
    struct dialog *form =
        dialog_open(shell, DIALOG_FORM, "Save a profile", text, on_profile, shell);
    dialog_add_field(form, "Name", name);
    dialog_add_field(form, "Room", room ? room : "");
}

bool save_profile_run(struct shell *shell, const char *text, struct error *error)
{
    LOCAL_TEXT(name) = words_unquote(text);
    if (!connect_require_link(shell, error))
        return false;
    if (*name)
        return save_profile(shell, name, NULL, error);
    ask_profile(shell, "It keeps the port, the model and the line settings, and never a password.",
                "", options_text(&shell->view->source.selection->options, OPTION_ROOM));
    return true;
}
