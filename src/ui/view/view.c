#include "ui/view/view.h"

#include <stdlib.h>

#include "ui/console/console.h"
#include "ui/console/favourites_pane.h"
#include "ui/panes/settings.h"
#include "ui/panes/status.h"

static const struct pane_ops *const pane_table[PANE_COUNT] = {
    [PANE_STATUS] = &status_pane_ops,     [PANE_KEYPAD] = &keypad_pane_ops,
    [PANE_SETTINGS] = &settings_pane_ops, [PANE_CONSOLE] = &console_pane_ops,
    [PANE_TRACE] = &trace_pane_ops,       [PANE_FAVOURITES] = &favourites_pane_ops,
};

struct view *view_open(struct shell *shell, struct view_source source)
{
    struct view *view = xcalloc(1, sizeof *view);
    view->source = source;
    view->projector = (struct ui_projector){
        .shell = shell, .mode = source.mode, .connection = &source.selection->connection};
    for (enum pane_id id = 0; id < PANE_COUNT; id++)
        view->panes[id] = (struct pane){pane_table[id], xcalloc(1, pane_table[id]->own_size),
                                        &view->projector, shell, 0};
    struct trace_pane *trace = view->panes[PANE_TRACE].own;
    trace->list.replay = source.replay;
    /* Those are somebody else's reads, and what the user has come to see. */
    trace->list.shows_polls = source.mode != MODE_LIVE;
    trace->tap_address = source.name;
    trace->is_browsing = source.replay != NULL;
    return view;
}

void view_attach(struct view *view)
{
    struct ui_projector *projector = &view->projector;
    projector->state = view->live_state = state_new(projector->connection->model);
    view->password_prompt.has_asked = false;
    shell_redraw(projector->shell);
    if (projector->mode == MODE_LIVE) {
        projector->is_shown = xcalloc(projector->state->model->control_count, sizeof(bool));
        orders_open(projector);
        session_watch_modem_lines(projector->connection->session);
        session_set_polling(projector->connection->session, !projector->is_paused);
    }
    recording_resume(view);
}

static void update_panes(struct view *view)
{
    for (struct pane *pane = view->panes; pane < view->panes + PANE_COUNT; pane++) {
        if (pane->ops->update && view->projector.mode == MODE_LIVE)
            pane->ops->update(pane);
    }
}

/* Drops all that points into the model, the dialogs and the message included. */
static void detach(struct view *view)
{
    struct ui_projector *projector = &view->projector;
    if (!view->live_state)
        return;
    dialog_discard_all(projector->shell);
    shell_dismiss_message(projector->shell);
    adapter_offer_clear(&view->adapter_offer);
    orders_close(projector);
    undo_stack_free(&projector->undo);
    projector->round_trips = (struct round_trips){0};
    view->feed_reader = (struct feed_reader){0};
    free(projector->is_shown);
    projector->is_shown = NULL;
    state_free(view->live_state);
    projector->state = view->live_state = NULL;
    update_panes(view);
}

void view_close(struct view *view)
{
    detach(view);
    for (struct pane *pane = view->panes; pane < view->panes + PANE_COUNT; pane++) {
        if (pane->ops->close)
            pane->ops->close(pane);
        memory_wipe(pane->own, pane->ops->own_size);
        free(pane->own);
    }
    free(view->recording.path);
    arena_free(&view->recording.arena);
    memory_wipe(view, sizeof *view);
    free(view);
}

static void report_write(struct view *view, const struct order_result *result)
{
    LOCAL_BUFFER(text);
    buffer_add_text(&text, result->kind == ORDER_RAW && !result->control ? "a typed line: " : "");
    orders_describe_outcome(&text, result);
    trace_print(&view->panes[PANE_TRACE],
                outcome_is_success(result->outcome) ? ENTRY_OUTPUT : ENTRY_COMPLAINT,
                buffer_text(&text));
    shell_keep_for_exit(view->projector.shell, buffer_text(&text));
}

/* The results bypass orders_take_result(), which may answer one with a further write. */
void view_end_session(struct view *view)
{
    struct connection *connection = view->projector.connection;
    if (!view->projector.state || view->projector.mode != MODE_LIVE)
        return;
    size_t unreported = orders_count_writes(&view->projector);
    repeat_stop(&view->projector);
    session_cancel_all(connection->session);
    connection_end_session(connection);
    for (struct feed_item item; feed_take(connection->feed, &item); free(item.result)) {
        if (item.record) {
            repeat_take_record(&view->projector, item.record);
            trace_add(&view->panes[PANE_TRACE], item.record);
        } else if (!repeat_take_result(&view->projector, item.result) &&
                   item.result->kind != ORDER_READ) {
            unreported -= unreported > 0;
            if (item.result->outcome != OUTCOME_REPLACED)
                report_write(view, item.result);
        }
    }
    for (; unreported > 0; unreported--)
        report_write(view,
                     &(struct order_result){.outcome = OUTCOME_NOT_SENT,
                                            .reason = "a change that was waiting for a reply"});
}

void view_disconnect(struct view *view)
{
    view_end_session(view);
    detach(view);
    connection_close(view->projector.connection);
}

int view_descriptor(const struct view *view)
{
    return view->live_state ? feed_descriptor(view->projector.connection->feed) : -1;
}

usec view_deadline(const struct view *view)
{
    usec deadline =
        usec_min(view->feed_reader.due_at, adapter_offer_deadline(&view->adapter_offer));
    return view->live_state ? usec_min(deadline, repeat_deadline(&view->projector.repeat)) : NEVER;
}

void view_update(struct view *view)
{
    if (!view->live_state)
        return;
    view->projector.now = clock_now();
    feed_reader_take_items(view);
    undo_advance(&view->projector);
    repeat_advance(&view->projector);
    recording_check(view);
    password_prompt_check(view);
    if (feed_reader_sees_change(view)) {
        update_panes(view);
        shell_redraw(view->projector.shell);
    }
    message_expiry_follow_link(&view->projector);
    adapter_offer_check(view);
}

void view_follow_selection(struct view *view)
{
    if (!view->source.replay)
        return;
    size_t index = trace_selected(&view->panes[PANE_TRACE]);
    index = index == NO_ENTRY ? 0 : index;
    view->projector.state = replay_state(view->source.replay, index);
    view->projector.now = replay_record(view->source.replay, index)->time;
}

bool view_change_line(struct view *view, const struct overrides *overrides, struct error *error)
{
    feed_reader_take_items(view);
    repeat_end(&view->projector, "the line settings are changing");
    feed_reader_take_items(view);
    if (!connection_change_line(view->projector.connection, overrides, error))
        return false;
    recording_start_part(view);
    return true;
}

void view_toggle_polling(struct view *view)
{
    struct ui_projector *projector = &view->projector;
    projector->is_paused = !projector->is_paused;
    if (projector->state)
        session_set_polling(projector->connection->session, !projector->is_paused);
    shell_say(projector->shell, projector->is_paused
                                    ? "Polling is paused: the line is silent, and values go stale."
                                    : "Polling is on.");
}
