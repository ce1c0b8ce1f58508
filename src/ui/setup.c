#include "ui/setup.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "commands/detect.h"
#include "commands/profile.h"
#include "link/ports.h"
#include "model/catalog.h"
#include "ui/app.h"
#include "ui/recording.h"

enum pick {
    PICK_PORT,
    PICK_MODEL,
    PICK_NETWORK,
    PICK_OTHER_DEVICE,
    PICK_DEMO,
    PICK_DETECT,
    PICK_CHOOSER,
    PICK_QUIT,
};

static void offer_ports(struct app *app, const char *problem);
static void offer_models(struct app *app, const char *problem);

void setup_attach(struct app *app)
{
    app->state = app->live_state = state_new(app->connection->model);
    app->header = (struct header){0};
    app->has_asked_password = false;
    app->needs_draw = true;
    if (app->mode == MODE_LIVE) {
        orders_open(app);
        session_set_polling(app->connection->session, !app->is_paused);
    }
    recording_resume(app);
}

void setup_detach(struct app *app)
{
    if (!app->live_state)
        return;
    /* What refers to the model goes with it. */
    dialog_discard_all(app);
    alert_dismiss(app);
    swap_clear(&app->swap);
    orders_close(app);
    settings_update(&app->settings, NULL);
    app->keypad = (struct keypad){0};
    app->feed_reader = (struct feed_reader){0};
    free(app->live_state);
    app->state = app->live_state = NULL;
    screen_settle(app);
}

static void tell_of_write(struct app *app, const struct order_result *result)
{
    struct buffer text = {0};
    buffer_add_text(&text, result->kind == ORDER_RAW && !result->control ? "a typed line: " : "");
    result_describe(&text, result);
    trace_print(app, outcome_is_success(result->outcome) ? ENTRY_OUTPUT : ENTRY_COMPLAINT,
                buffer_text(&text));
    quit_keep_words(app, buffer_text(&text));
    buffer_free(&text);
}

/* The results bypass orders_take_result(), which may answer one with a further write. */
void setup_end_session(struct app *app)
{
    struct connection *connection = app->connection;
    if (!app->state || app->mode != MODE_LIVE)
        return;
    size_t untold = orders_count_writes(app);
    session_cancel_all(connection->session);
    connection_end_session(connection);
    for (struct feed_item item; feed_take(connection->feed, &item); free(item.result)) {
        if (item.record) {
            trace_add(app, item.record);
        } else if (item.result->kind != ORDER_READ) {
            untold -= untold > 0;
            if (item.result->outcome != OUTCOME_REPLACED)
                tell_of_write(app, item.result);
        }
    }
    for (; untold > 0; untold--)
        tell_of_write(app,
                      &(struct order_result){.outcome = OUTCOME_NOT_SENT,
                                             .reason = "a change that was waiting for a reply"});
}

static void disconnect(struct app *app)
{
    setup_end_session(app);
    setup_detach(app);
    connection_close(app->connection);
}

bool setup_require_link(const struct app *app, struct error *error)
{
    return app->state || error_set(error, "there is no link yet: detection is running");
}

static void on_detected(struct app *app, enum status status, const char *complaints)
{
    app->screen.is_grown = false;
    bool has_model = app->connection->model != NULL;
    if (has_model)
        setup_continue(app);
    /* A connection that did not open has brought up the list of ports. */
    if (status != STATUS_DONE && (app->state || !has_model))
        offer_models(app, complaints);
}

static bool require_no_job(struct app *app)
{
    if (app->worker)
        alert_say(app, "A command is running; Esc cancels it.");
    return !app->worker;
}

void setup_detect(struct app *app, int argument)
{
    (void)argument;
    if (!require_no_job(app))
        return;
    disconnect(app);
    app->has_tried_password = app->connection->link.has_password;
    text_copy(app->header.port, sizeof app->header.port,
              app->connection->target->is_demo ? "DEMO (simulated)"
                                               : ADDRESS_TEXT(&app->connection->link.address));
    static const struct subcommand detection = {.name = "detect", .run = detect_and_adopt};
    worker_start(app, (struct job_request){.subcommand = &detection, .done = on_detected});
}

void setup_continue(struct app *app)
{
    struct connection *connection = app->connection;
    struct error error;
    if (!connection->target->has_address)
        offer_ports(app, "");
    else if (!connection->model)
        setup_detect(app, 0);
    else if (connection_open(connection, &error))
        setup_attach(app);
    else
        offer_ports(app, error.message);
}

bool setup_use_model(struct app *app, const char *name, struct error *error)
{
    struct model *trial = catalog_open(name, error);
    if (!trial)
        return false;
    model_free(trial);
    disconnect(app);
    bool ok = connection_load_model(app->connection, name, error);
    setup_continue(app);
    return ok;
}

void setup_use_adapter(struct app *app, const char *path)
{
    if (!require_no_job(app))
        return;
    disconnect(app);
    connection_set_device(app->connection, path);
    setup_continue(app);
}

/* NULL for the demo. What was meant for the projector before must not reach this one. */
static void use_port(struct app *app, const char *port)
{
    struct error error;
    console_drop_queue(app);
    app->has_tried_password = false;
    recording_leave_profile(app);
    if (selection_change(app->selection, port, &error))
        setup_continue(app);
    else
        offer_ports(app, error.message);
}

static void on_address(struct app *app, const struct dialog *prompt, bool is_accepted)
{
    struct text_field field = prompt->field;
    const char *text = text_trim(field.text);
    bool is_bare_host = prompt->tag == PICK_NETWORK && !strstr(text, "://");
    char *port = xasprintf("%s%s", is_bare_host ? "tcp://" : "", text);
    if (is_accepted && *text)
        use_port(app, port);
    else
        offer_ports(app, "");
    free(port);
}

static void ask_address(struct app *app, enum pick pick)
{
    if (pick == PICK_NETWORK)
        dialog_prompt(app, "Network address", "HOST, HOST:PORT or telnet://HOST:PORT", on_address)
            ->tag = pick;
    else
        dialog_prompt(app, "Device", "The path of a serial port or a pseudo-terminal.", on_address)
            ->tag = (int)pick;
}

static void follow_pick(struct app *app, const struct menu_item *item)
{
    struct error error;
    if (item->tag == PICK_PORT || item->tag == PICK_DEMO)
        use_port(app, item->tag == PICK_PORT ? item->value : NULL);
    else if (item->tag == PICK_MODEL && !setup_use_model(app, item->value, &error))
        alert_complain(app, "%s", error.message);
    else if (item->tag == PICK_NETWORK || item->tag == PICK_OTHER_DEVICE)
        ask_address(app, (enum pick)item->tag);
    else if (item->tag == PICK_CHOOSER)
        offer_ports(app, "");
    else if (item->tag == PICK_DETECT)
        setup_detect(app, 0);
    app->is_quitting |= item->tag == PICK_QUIT;
}

static void on_port_menu(struct app *app, const struct dialog *menu, bool is_accepted)
{
    if (is_accepted)
        follow_pick(app, &menu->items[menu->selected]);
    else
        app->is_quitting = true;
}

static void on_model_menu(struct app *app, const struct dialog *menu, bool is_accepted)
{
    if (is_accepted)
        follow_pick(app, &menu->items[menu->selected]);
    else if (!app->state)
        offer_ports(app, "");
}

static void add_pick(struct dialog *menu, const char *label, const char *note, enum pick pick)
{
    dialog_add_item(menu, (struct menu_item){label, note, NULL, (int)pick});
}

static void offer_ports(struct app *app, const char *problem)
{
    size_t count = 0;
    struct port *ports = ports_list(&count);
    const char *usual = count > 0
                            ? "Where is the projector? Nothing is opened until you pick it."
                            : "No serial port was found. Plug the adapter in, and look again.";
    const char *advice = ports_advice();
    struct dialog *menu = dialog_menu(app, "Connect",
                                      *problem ? problem
                                      : advice ? advice
                                               : usual,
                                      on_port_menu);
    for (size_t i = 0; i < count; i++)
        add_pick(menu, ports[i].path, ports[i].description, PICK_PORT);
    free(ports);
    struct texts profiles = profile_names(&menu->arena);
    for (size_t i = 0; i < profiles.count; i++)
        add_pick(menu, profiles.items[i], "profile", PICK_PORT);
    add_pick(menu, "Network address", "a projector or a serial bridge on TCP", PICK_NETWORK);
    add_pick(menu, "Other device", "a port that is not listed", PICK_OTHER_DEVICE);
    add_pick(menu, "Demo", "a simulated projector", PICK_DEMO);
    add_pick(menu, "Look again", "for an adapter that was just plugged in", PICK_CHOOSER);
    add_pick(menu, "Quit", "", PICK_QUIT);
}

static void offer_models(struct app *app, const char *problem)
{
    struct catalog catalog = {0};
    char *text = xasprintf("%s%sPick the model by hand.", problem, *problem ? "\n" : "");
    struct dialog *menu = dialog_menu(app, "Model", text, on_model_menu);
    free(text);
    catalog_load(&catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        const struct model *model = catalog.models[i];
        if (app->state && strcmp(model->id, app->state->model->id) == 0)
            menu->selected = (int)i;
        dialog_add_item(menu, (struct menu_item){model->id, model->name, model->path, PICK_MODEL});
    }
    catalog_free(&catalog);
    add_pick(menu, "Detect again", "", PICK_DETECT);
    if (!app->state)
        add_pick(menu, "Another port", "", PICK_CHOOSER);
}

void setup_pick_model(struct app *app, int argument)
{
    (void)argument;
    offer_models(app, "");
}

bool setup_wants_password(const struct state *state)
{
    return state->health == HEALTH_DOWN &&
           (state->problem == LINK_NEEDS_PASSWORD || state->problem == LINK_WRONG_PASSWORD);
}

static void on_password(struct app *app, const struct dialog *prompt, bool is_accepted)
{
    if (!is_accepted || !*prompt->field.text)
        return;
    /* A job may be reading the connection, and none detects while there is a session. */
    struct link_config *link = &app->connection->link;
    if (!app->worker) {
        text_copy(link->password, sizeof link->password, prompt->field.text);
        link->has_password = true;
    }
    session_set_password(app->connection->session, prompt->field.text);
}

void setup_ask_password(struct app *app, int argument)
{
    (void)argument;
    dialog_prompt(app, "Network password",
                  app->state->problem == LINK_WRONG_PASSWORD || app->has_tried_password
                      ? "The projector did not take the password. Try again."
                      : "The projector asks for its password.",
                  on_password)
        ->is_hidden = true;
}

void setup_check_password(struct app *app)
{
    if (app->mode != MODE_LIVE || app->has_asked_password || !setup_wants_password(app->state))
        return;
    app->has_asked_password = true;
    for (const struct dialog *dialog = app->dialogs; dialog; dialog = dialog->next) {
        if (dialog->done == on_password)
            return;
    }
    setup_ask_password(app, 0);
}

void setup_toggle_polling(struct app *app, int argument)
{
    (void)argument;
    app->is_paused = !app->is_paused;
    if (app->state)
        session_set_polling(app->connection->session, !app->is_paused);
    alert_say(app, app->is_paused ? "Polling is paused: the line is silent, and values go stale."
                                  : "Polling is on.");
}
