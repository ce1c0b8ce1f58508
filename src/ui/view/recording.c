#include "ui/view/recording.h"

#include <stdlib.h>
#include <string.h>

#include "commands/common/words.h"
#include "ui/view/view.h"

static void set_path(struct view *view, const char *path)
{
    free(view->recording.path);
    view->recording.path = path ? xstrdup(path) : NULL;
    shell_redraw(view->projector.shell);
}

static const struct scrollback *scrollback_of(const struct view *view)
{
    return &trace_list_of(&view->panes[PANE_TRACE])->scrollback;
}

void recording_start_part(struct view *view)
{
    struct recording *recording = &view->recording;
    LOCAL_BUFFER(header);
    connection_add_header(&header, view->projector.connection, view->projector.state);
    *ARENA_PUSH(&recording->arena, recording->parts, recording->part_count) =
        (struct recorded_part){scrollback_of(view)->next_id,
                               arena_text(&recording->arena, buffer_text(&header))};
}

static void append_scrollback(struct capture *capture, const struct view *view)
{
    const struct recording *recording = &view->recording;
    const struct scrollback *scrollback = scrollback_of(view);
    const struct recorded_part *part = recording->parts;
    const struct recorded_part *last = part + recording->part_count - 1;
    for (size_t i = 0; i < scrollback->count; i++) {
        const struct trace_entry *entry = &scrollback->entries[i];
        while (part < last && part[1].first_id <= entry->id)
            part++;
        if (entry->kind == ENTRY_RECORD && entry->record->time >= recording->chosen_at) {
            capture_start_part(capture, part->header);
            capture_append(capture, entry->record);
        }
    }
    capture_start_part(capture, last->header);
}

static bool begin(struct view *view, const char *path, bool includes_scrollback)
{
    LOCAL_BUFFER(link);
    struct error error;
    connection_describe(&link, view->projector.connection, view->projector.state);
    struct capture *capture =
        capture_open(path, view->projector.state->model, buffer_text(&link), &error);
    if (capture && includes_scrollback)
        append_scrollback(capture, view);
    if (!capture || (includes_scrollback && capture_check(capture, &error) == CAPTURE_FAILED)) {
        capture_close(capture, NULL);
        shell_complain(view->projector.shell, "No capture: %s", error.message);
        return false;
    }
    feed_set_capture(view->projector.connection->feed, capture);
    return true;
}

static void on_scope(const struct dialog *menu)
{
    struct view *view = menu->context;
    if (!menu->is_accepted || !view->projector.state ||
        !begin(view, menu->saved_text, menu->items[menu->selected].tag))
        return;
    set_path(view, menu->saved_text);
    shell_say(view->projector.shell, "Capturing to %s.", view->recording.path);
}

void recording_start(struct view *view, const char *path)
{
    struct dialog *menu =
        dialog_open(view->projector.shell, DIALOG_MENU, "Start the capture", "", on_scope, view);
    menu->saved_text = arena_adopt(&menu->arena, words_expand_home(path));
    dialog_add_item(menu, "Include the scroll-back", "", true);
    dialog_add_item(menu, "From now on", "", false);
}

void recording_stop(struct view *view)
{
    if (!view->recording.path) {
        shell_say(view->projector.shell, "No capture is running.");
        return;
    }
    struct error error;
    if (feed_end_capture(view->projector.connection->feed, &error))
        shell_say(view->projector.shell, "The capture is in %s.", view->recording.path);
    else
        shell_complain(view->projector.shell, "%s", error.message);
    set_path(view, NULL);
}

static void on_path(void *view, const char *path)
{
    recording_start(view, path);
}

void recording_toggle(struct view *view)
{
    static const struct file_request request = {"Capture to", ".log", "append", on_path};
    if (view->recording.path)
        recording_stop(view);
    else
        file_list_open(view->projector.shell, &request, view, "");
}

static void on_note(const struct dialog *prompt)
{
    struct view *view = prompt->context;
    if (prompt->is_accepted && view->projector.state && *prompt->field.text)
        feed_post_text(view->projector.connection->feed, RECORD_NOTE, prompt->field.text);
}

void recording_ask_note(struct view *view)
{
    dialog_open(view->projector.shell, DIALOG_PROMPT, "Note",
                "It marks this moment in the trace and in the capture.", on_note, view);
}

static bool is_from_options(const struct view *view)
{
    const char *path = view->projector.connection->target->capture_path;
    return path && view->recording.path && strcmp(view->recording.path, path) == 0;
}

void recording_resume(struct view *view)
{
    const char *path = view->projector.connection->target->capture_path;
    recording_start_part(view);
    if (path && !view->recording.has_followed_option)
        set_path(view, path);
    view->recording.has_followed_option = true;
    /* connection_open() always starts the file of --capture, even if the user has stopped it. */
    if (is_from_options(view) || (view->recording.path && begin(view, view->recording.path, false)))
        return;
    feed_set_capture(view->projector.connection->feed, NULL);
    set_path(view, NULL);
}

void recording_leave_profile(struct view *view)
{
    view->recording.chosen_at = clock_to_wall(clock_now());
    if (options_has(view->source.selection->command_line, OPTION_CAPTURE))
        return;
    if (is_from_options(view))
        set_path(view, NULL);
    view->recording.has_followed_option = false;
}

void recording_check(struct view *view)
{
    struct error error;
    if (!feed_take_capture_failure(view->projector.connection->feed, &error))
        return;
    shell_complain(view->projector.shell, "The capture has stopped: %s", error.message);
    set_path(view, NULL);
}
