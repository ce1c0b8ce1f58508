#include "ui/shell/connect.h"

#include <stdlib.h>
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "commands/common/profile.h"
#include "commands/common/words.h"
#include "commands/detect.h"
#include "link/serial/ports.h"
#include "model/catalog.h"
#include "ui/shell/shell.h"

/* An item's tag. A menu's own tag is what cancelling it picks. */
enum connect_pick {
    PICK_PORT,
    PICK_MODEL,
    PICK_NO_MODEL,
    PICK_NETWORK,
    PICK_OTHER_DEVICE,
    PICK_DEMO,
    PICK_DETECT,
    PICK_LIST_PORTS,
    PICK_STAY,
    PICK_QUIT,
};

static void offer_ports(struct shell *shell, const char *problem);

static void disconnect(struct shell *shell)
{
    view_disconnect(shell->view);
    screen_keep_focus_valid(shell);
}

bool connect_require_link(const struct shell *shell, struct error *error)
{
    return shell->projector->state ||
           error_set(error, "there is no link yet: detection is running");
}

static void on_detected(struct shell *shell, enum status status, const char *complaints)
{
    shell->screen.is_zoomed_for_output = false;
    bool has_model = shell->projector->connection->model != NULL;
    if (has_model)
        connect_continue(shell);
    /* With a model but no state, opening has failed, and the list of ports is already up. */
    if (status != STATUS_DONE && (shell->projector->state || !has_model))
        connect_offer_models(shell, complaints);
}

static bool require_no_command(struct shell *shell)
{
    if (shell->job_thread)
        shell_say(shell, "A command is running; Esc cancels it.");
    return !shell->job_thread;
}

void connect_detect(struct shell *shell)
{
    if (!require_no_command(shell))
        return;
    struct view *view = shell->view;
    const struct connection *connection = view->projector.connection;
    disconnect(shell);
    view->password_prompt.has_tried = connection->link.has_password;
    text_copy(view->detected_port, sizeof view->detected_port,
              connection->target->is_demo ? "DEMO (simulated)"
                                          : ADDRESS_TEXT(&connection->link.address));
    static const struct subcommand detection = {.name = "detect", .run = detect_and_adopt};
    job_thread_start(shell, (struct worker_job){.subcommand = &detection, .done = on_detected});
}

void connect_continue(struct shell *shell)
{
    struct connection *connection = shell->projector->connection;
    struct error error;
    if (!connection->target->has_address)
        offer_ports(shell, "");
    else if (!connection->model)
        connect_detect(shell);
    else if (connection_open(connection, &error))
        view_attach(shell->view);
    else
        offer_ports(shell, error.message);
}

bool connect_use_model(struct shell *shell, const char *name, struct error *error)
{
    /* A wrong name must not cost the open connection. */
    struct model *trial = catalog_open(name, error);
    if (!trial)
        return false;
    model_free(trial);
    disconnect(shell);
    bool ok = connection_load_model(shell->projector->connection, name, error);
    connect_continue(shell);
    return ok;
}

void connect_use_offered_adapter(struct shell *shell)
{
    struct port port = shell->view->adapter_offer.port;
    if (!adapter_offer_confirm(shell->view) || !require_no_command(shell))
        return;
    disconnect(shell);
    connection_set_device(shell->projector->connection, port.path);
    connect_continue(shell);
}

/* "" for the demo, or with no link. */
static const char *present_port(const struct shell *shell)
{
    const char *port = options_text(&shell->view->source.selection->options, OPTION_PORT);
    return port && shell->projector->state ? port : "";
}

static void remember_place(struct shell *shell)
{
    struct earlier_place *places = shell->earlier_places;
    const char *port = present_port(shell);
    if (!*port || shell->view->source.selection->profile)
        return;
    size_t replaced = 0;
    while (replaced + 1 < COUNT_OF(shell->earlier_places) &&
           strcmp(places[replaced].port.text, port) != 0)
        replaced++;
    memmove(places + 1, places, replaced * sizeof *places);
    text_copy(places->port.text, sizeof places->port.text, port);
    text_copy(places->model_name, sizeof places->model_name, shell->projector->state->model->name);
}

/* Nothing that was meant for the old projector may reach the new one. */
static void leave_projector(struct shell *shell)
{
    struct view *view = shell->view;
    shell_drop_waiting_lines(shell);
    remember_place(shell);
    if (view->projector.state) {
        LOCAL_BUFFER(text);
        buffer_printf(&text, "Left the %s on ", view->projector.state->model->name);
        connection_describe(&text, view->projector.connection, view->projector.state);
        disconnect(shell);
        trace_print(shell_pane(shell, PANE_TRACE), ENTRY_OUTPUT, buffer_text(&text));
    }
    view->password_prompt.has_tried = view->projector.is_paused = false;
    view->password_prompt.user[0] = '\0';
    buffer_clear(&shell->exit_report.undo_path);
    recording_leave_profile(view);
}

/* `port` is NULL for the demo. */
static bool move_to(struct shell *shell, const char *port, struct error *error)
{
    struct selection *selection = shell->view->source.selection;
    struct selection next;
    bool has_link = shell->projector->state != NULL;
    LOCAL_TEXT(path) = port ? words_expand_home(port) : NULL;
    if (!selection_prepare(&next, selection, path, has_link, error))
        return false;
    const struct address *address = &next.target.link.address;
    if (has_link && !next.target.is_demo && !address_is_network(address) &&
        !paths_exists(address->name)) {
        error_set(error, "there is no %s; is its adapter plugged in?", address->name);
        selection_free(&next);
        return false;
    }
    leave_projector(shell);
    selection_replace(selection, &next);
    connect_continue(shell);
    return true;
}

bool connect_to(struct shell *shell, const char *text, struct error *error)
{
    LOCAL_TEXT(port) = words_unquote(text);
    if (*port)
        return move_to(shell, port, error);
    offer_ports(shell, "");
    return true;
}

static void use_port(struct shell *shell, const char *port)
{
    struct error error;
    if (require_no_command(shell) && !move_to(shell, port, &error))
        offer_ports(shell, error.message);
}

static void on_address(const struct dialog *prompt)
{
    struct shell *shell = prompt->context;
    struct text_field field = prompt->field;
    const char *text = text_trim(field.text);
    bool is_bare_host = prompt->tag == PICK_NETWORK && !strstr(text, "://");
    LOCAL_TEXT(port) = xasprintf("%s%s", is_bare_host ? "tcp://" : "", text);
    if (prompt->is_accepted && *text)
        use_port(shell, port);
    else
        offer_ports(shell, "");
}

static void on_pick(const struct dialog *menu)
{
    struct shell *shell = menu->context;
    struct error error;
    int pick = menu->is_accepted ? menu->items[menu->selected].tag : menu->tag;
    const char *value = menu->is_accepted ? menu->items[menu->selected].value : NULL;
    if (pick == PICK_PORT || pick == PICK_DEMO)
        use_port(shell, pick == PICK_PORT ? value : NULL);
    else if (pick == PICK_MODEL && !connect_use_model(shell, value, &error))
        shell_complain(shell, "%s", error.message);
    else if (pick == PICK_NETWORK)
        dialog_open(shell, DIALOG_PROMPT, "Network address",
                    "HOST, HOST:PORT or telnet://HOST:PORT", on_address, shell)
            ->tag = pick;
    else if (pick == PICK_OTHER_DEVICE)
        dialog_open(shell, DIALOG_PROMPT, "Device",
                    "The path of a serial port or a pseudo-terminal.", on_address, shell)
            ->tag = pick;
    else if (pick == PICK_LIST_PORTS || (pick == PICK_NO_MODEL && !shell->projector->state))
        offer_ports(shell, "");
    else if (pick == PICK_DETECT)
        connect_detect(shell);
    shell->is_quitting |= pick == PICK_QUIT;
}

/* What the list was opened with. */
struct places {
    struct port *ports;
    size_t port_count;
    struct profiles profiles;
};

static void add_profiles(struct dialog *menu, const struct profiles *profiles)
{
    for (const struct profile *profile = profiles->items;
         profile < profiles->items + profiles->count; profile++) {
        const char *facts[] = {profile->room, profile->model, profile->port};
        LOCAL_BUFFER(note);
        for (size_t i = 0; i < COUNT_OF(facts); i++)
            buffer_add_item(&note, *facts[i] ? ", " : "", facts[i]);
        struct menu_item *item =
            dialog_add_item(menu, profile->name, buffer_text(&note), PICK_PORT);
        item->words = item->note;
    }
}

static void add_earlier_places(struct dialog *menu)
{
    const struct shell *shell = menu->context;
    for (size_t i = 0; i < COUNT_OF(shell->earlier_places); i++) {
        const struct earlier_place *place = &shell->earlier_places[i];
        bool is_wanted = *place->port.text && strcmp(place->port.text, present_port(shell)) != 0;
        for (size_t j = 0; j < menu->item_count; j++)
            is_wanted &= strcmp(menu->items[j].value, place->port.text) != 0;
        LOCAL_TEXT(note) = xasprintf("earlier: %s", place->model_name);
        if (is_wanted)
            dialog_add_item(menu, place->port.text, note, PICK_PORT)->words = place->model_name;
    }
}

static void fill_ports(struct dialog *menu)
{
    const struct places *places = menu->own;
    struct text_field field = menu->field;
    const char *typed = text_trim(field.text);
    struct address address;
    struct error error;
    /* First, or a typed /dev/ttyUSB1 could pick /dev/ttyUSB10. */
    if ((!profile_is_meant(typed) || address_lacks_scheme(typed)) &&
        address_parse(&address, typed, &error))
        dialog_add_item(menu, menu->field.text,
                        address_is_network(&address) ? "this address" : "this device", PICK_PORT)
            ->value = arena_text(&menu->arena, typed);
    for (const struct port *port = places->ports; port < places->ports + places->port_count;
         port++) {
        if (strcmp(port->path, typed) != 0)
            dialog_add_item(menu, port->path, port->description, PICK_PORT)->words =
                port->description;
    }
    add_earlier_places(menu);
    add_profiles(menu, &places->profiles);
    dialog_add_item(menu, "Network address", "a projector or a serial bridge on TCP", PICK_NETWORK);
    dialog_add_item(menu, "Other device", "a port that is not listed", PICK_OTHER_DEVICE);
    dialog_add_item(menu, "Demo", "a simulated projector", PICK_DEMO);
    dialog_add_item(menu, "Look again", "for an adapter that was just plugged in", PICK_LIST_PORTS);
    if (menu->tag == PICK_QUIT)
        dialog_add_item(menu, "Quit", "", PICK_QUIT);
}

static void offer_ports(struct shell *shell, const char *problem)
{
    struct dialog *menu = dialog_open(shell, DIALOG_MENU, "Connect", "", on_pick, shell);
    struct places *places = menu->own = arena_array(&menu->arena, 1, sizeof *places);
    struct error error;
    places->ports = arena_adopt(&menu->arena, ports_list(&places->port_count));
    bool has_profiles = profile_list(&places->profiles, &menu->arena, &error);
    const char *text = *problem ? problem : !has_profiles ? error.message : ports_advice();
    if (!text)
        text = shell->projector->state ? "Where is the next projector? Esc stays with this one."
               : places->port_count > 0
                   ? "Where is the projector? Nothing is opened until you pick it."
                   : "No serial port was found. Plug the adapter in, and look again.";
    menu->text = arena_text(&menu->arena, text);
    menu->tag = shell->projector->state ? PICK_STAY : PICK_QUIT;
    dialog_fill_with(menu, fill_ports, "Type a path or an address, or pick from the list");
}

void connect_offer_models(struct shell *shell, const char *problem)
{
    const struct state *state = shell->projector->state;
    struct catalog catalog = {0};
    LOCAL_TEXT(text) = xasprintf("%s%sPick the model by hand.", problem, *problem ? "\n" : "");
    struct dialog *menu = dialog_open(shell, DIALOG_MENU, "Model", text, on_pick, shell);
    menu->tag = PICK_NO_MODEL;
    catalog_load_names(&catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        const struct model *model = catalog.models[i];
        if (state && strcmp(model->id, state->model->id) == 0)
            menu->selected = (int)i;
        dialog_add_item(menu, model->id, model->name, PICK_MODEL)->value =
            arena_text(&menu->arena, model->path);
    }
    catalog_free(&catalog);
    dialog_add_item(menu, "Detect again", "", PICK_DETECT);
    if (!state)
        dialog_add_item(menu, "Another port", "", PICK_LIST_PORTS);
}
