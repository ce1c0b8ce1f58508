#include "ui/recording.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <readline/tilde.h>

#include "base/text.h"
#include "ui/app.h"

static void forget_path(struct app *app)
{
    free(app->capture_path);
    app->capture_path = NULL;
    app->needs_draw = true;
}

static bool write_scrollback(const struct scrollback *scrollback, struct capture *capture,
                             struct error *error)
{
    for (size_t i = 0; i < scrollback->count; i++) {
        const struct entry *entry = &scrollback->entries[i];
        if (entry->kind == ENTRY_RECORD && !capture_write(capture, entry->record, error))
            return false;
    }
    return true;
}

static bool begin(struct app *app, const char *path, bool includes_scrollback)
{
    struct buffer link = {0};
    struct error error;
    connection_describe(&link, app->connection, app->state);
    struct capture *capture = capture_open(path, app->state->model, buffer_text(&link), &error);
    buffer_free(&link);
    if (!capture || (includes_scrollback && !write_scrollback(&app->scrollback, capture, &error))) {
        capture_close(capture);
        alert_complain(app, "No capture: %s", error.message);
        return false;
    }
    feed_set_capture(app->connection->feed, capture);
    return true;
}

static void on_scope(struct app *app, const struct dialog *menu, bool is_accepted)
{
    if (!is_accepted || !app->state || !begin(app, menu->payload, menu->items[menu->selected].tag))
        return;
    forget_path(app);
    app->capture_path = xstrdup(menu->payload);
    alert_say(app, "Capturing to %s.", app->capture_path);
}

void recording_start(struct app *app, const char *path)
{
    struct dialog *menu = dialog_menu(app, "Start the capture", "", on_scope);
    menu->payload = arena_adopt(&menu->arena, tilde_expand(path));
    dialog_add_item(menu, (struct menu_item){.label = "Include the scroll-back", .tag = true});
    dialog_add_item(menu, (struct menu_item){.label = "From now on", .tag = false});
}

void recording_stop(struct app *app)
{
    if (!app->capture_path) {
        alert_say(app, "No capture is running.");
        return;
    }
    struct error error;
    if (feed_end_capture(app->connection->feed, &error))
        alert_say(app, "The capture is in %s.", app->capture_path);
    else
        alert_complain(app, "%s", error.message);
    forget_path(app);
}

static void on_path(struct app *app, const struct dialog *prompt, bool is_accepted)
{
    if (is_accepted && *prompt->field.text)
        recording_start(app, prompt->field.text);
}

void recording_toggle(struct app *app, int argument)
{
    (void)argument;
    if (app->capture_path) {
        recording_stop(app);
        return;
    }
    struct tm local = clock_local(clock_to_wall(clock_now()));
    struct dialog *prompt =
        dialog_prompt(app, "Capture", "The file to append to. Ctrl-U clears the name.", on_path);
    strftime(prompt->field.text, sizeof prompt->field.text, "projcon-%Y%m%d-%H%M%S.log", &local);
}

static void on_note(struct app *app, const struct dialog *prompt, bool is_accepted)
{
    if (is_accepted && app->state && *prompt->field.text)
        feed_post_text(app->connection->feed, RECORD_NOTE, prompt->field.text);
}

void recording_ask_note(struct app *app, int argument)
{
    (void)argument;
    dialog_prompt(app, "Note", "It marks this moment in the trace and in the capture.", on_note);
}

static bool is_from_options(const struct app *app)
{
    const char *path = app->connection->target->capture_path;
    return path && app->capture_path && strcmp(app->capture_path, path) == 0;
}

void recording_resume(struct app *app)
{
    const char *path = app->connection->target->capture_path;
    if (path && !app->has_followed_capture_option) {
        forget_path(app);
        app->capture_path = xstrdup(path);
    }
    app->has_followed_capture_option = true;
    /* Opening has started --capture again, whatever the user has done about it since. */
    if (is_from_options(app) || (app->capture_path && begin(app, app->capture_path, false)))
        return;
    feed_set_capture(app->connection->feed, NULL);
    forget_path(app);
}

void recording_leave_profile(struct app *app)
{
    if (options_has(app->selection->command_line, OPTION_CAPTURE))
        return;
    if (is_from_options(app))
        forget_path(app);
    app->has_followed_capture_option = false;
}

void recording_check(struct app *app)
{
    struct error error;
    if (!feed_capture_failed(app->connection->feed, &error))
        return;
    alert_complain(app, "The capture has stopped: %s", error.message);
    forget_path(app);
}
