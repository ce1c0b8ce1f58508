#include "ui/console/line_dialogs.h"

#include <string.h>

#include "base/text.h"
#include "commands/common/words.h"
#include "frame/delimited.h"
#include "model/request.h"
#include "ui/shell/shell.h"

struct value_list {
    const char *title;
    const char *command;
    const char *values; /* the usual ones, with commas between */
    const char *present;
};

static void run(struct shell *shell, const char *line)
{
    screen_focus(shell, PANE_CONSOLE);
    shell_run_line(shell, line);
}

static void on_value(const struct dialog *menu)
{
    const struct value_list *list = menu->own;
    if (!menu->is_accepted)
        return;
    LOCAL_TEXT(line) = xasprintf(":%s %s", list->command, menu->items[menu->selected].value);
    run(menu->context, line);
}

static void add_value(struct dialog *menu, const char *value)
{
    const struct value_list *list = menu->own;
    bool is_present = text_alike(value, list->present);
    for (size_t i = 0; i < menu->item_count; i++) {
        if (text_alike(menu->items[i].value, value))
            return;
    }
    if (is_present)
        menu->selected = (int)menu->item_count;
    dialog_add_item(menu, value, is_present ? "now" : "", 0);
}

static void fill_values(struct dialog *menu)
{
    const struct value_list *list = menu->own;
    LOCAL_TEXT(values) = xstrdup(list->values);
    for (char *rest = values; rest;)
        add_value(menu, text_next_item(&rest, ','));
    add_value(menu, list->present);
    if (*menu->field.text)
        add_value(menu, menu->field.text);
}

static void offer_values(struct shell *shell, struct value_list list)
{
    struct dialog *menu = dialog_open(shell, DIALOG_MENU, list.title, "", on_value, shell);
    struct value_list *own = menu->own = arena_array(&menu->arena, 1, sizeof *own);
    *own = list;
    own->values = arena_text(&menu->arena, list.values);
    own->present = arena_text(&menu->arena, list.present);
    dialog_fill_with(menu, fill_values, "Pick one, or type another");
}

void line_dialog_baud(struct shell *shell)
{
    const char *rates = "1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200";
    LOCAL_TEXT(present) = xasprintf("%u", shell->projector->connection->link.line.baud);
    offer_values(shell, (struct value_list){"Baud rate", "baud", rates, present});
}

void line_dialog_shape(struct shell *shell)
{
    const char *shapes = "8N1, 8E1, 8O1, 8N2, 7E1, 7O1";
    const struct line_settings *line = &shell->projector->connection->link.line;
    offer_values(shell, (struct value_list){"Data bits, parity, stop bits", "line", shapes,
                                            strchr(LINE_TEXT(line), ' ') + 1});
}

void line_dialog_eol(struct shell *shell)
{
    const char *ends = "cr, lf, crlf, none";
    LOCAL_BUFFER(end);
    delimited_add_end_name(&end, shell->projector->connection->model->framing.end);
    offer_values(shell, (struct value_list){"Terminator", "eol", ends,
                                            end.size > 0 ? buffer_text(&end) : "none"});
}

void line_dialog_checksum(struct shell *shell)
{
    const struct checksum_kind *present = shell->projector->connection->model->framing.appended;
    LOCAL_BUFFER(names);
    checksum_add_names(&names);
    buffer_add_text(&names, ", none");
    offer_values(shell, (struct value_list){"Checksum to append", "checksum", buffer_text(&names),
                                            present ? present->name : "none"});
}

static void on_repeat(const struct dialog *form)
{
    LOCAL_TEXT(line) = xasprintf(":repeat %s %s", dialog_answer(form, 1), dialog_answer(form, 0));
    if (form->is_accepted)
        run(form->context, line);
}

void line_dialog_repeat(struct shell *shell)
{
    const struct model *model = shell->projector->state->model;
    struct frame probe;
    LOCAL_BUFFER(read);
    if (model->probe && request_encode(&probe, model, model->probe, NULL, NULL, NULL))
        framing_add_bytes(&read, &model->framing, request_payload(model, frame_span(&probe)));
    struct dialog *form = dialog_open(
        shell, DIALOG_FORM, "Test the cable",
        "Sends a query again and again, and counts the replies, while you wiggle the plugs.",
        on_repeat, shell);
    dialog_add_field(form, "Send", buffer_text(&read));
    dialog_add_field(form, "Every (ms)", "200");
}

static void on_favourite(const struct dialog *form)
{
    LOCAL_BUFFER(line);
    buffer_add_text(&line, ":favourite");
    words_add_quoted(&line, dialog_answer(form, 0));
    buffer_printf(&line, " %s", dialog_answer(form, 1));
    if (form->is_accepted)
        run(form->context, buffer_text(&line));
}

void line_dialog_favourite(struct shell *shell)
{
    struct dialog *form =
        dialog_open(shell, DIALOG_FORM, "Add a favourite",
                    "The line is text to send, or a command such as :hex 02 51 03. Nothing is "
                    "sent now.",
                    on_favourite, shell);
    dialog_add_field(form, "Name", "");
    dialog_add_field(form, "Line", "");
}
