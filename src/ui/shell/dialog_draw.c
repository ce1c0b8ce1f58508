#include "ui/shell/shell.h"

enum {
    QUESTION_WIDTH = 58,
    MENU_WIDTH = 76,
    PAGE_WIDTH = 100,
    WIDTH_STEP = 6,
};

static void pick_item(struct shell *shell, int argument)
{
    shell->dialogs->selected = argument;
    dialog_close(shell, true);
}

static int widest(const struct dialog *menu, bool of_notes)
{
    int width = 0;
    for (size_t i = 0; i < menu->item_count; i++)
        width = int_max(width, text_width(of_notes ? menu->items[i].note : menu->items[i].label));
    return width;
}

static void draw_items(struct shell *shell, struct dialog *menu, struct rect area, struct rect box)
{
    int label_width = int_min(widest(menu, false) + 2,
                              area.width - 2 - int_min(widest(menu, true), area.width / 3));
    struct pen pen = pen_in(area);
    int selected = dialog_has_no_match(menu) ? -1 : menu->selected;
    menu->page_rows = area.height;
    menu->scroll = int_clamp(menu->scroll, menu->selected - area.height + 1, menu->selected);
    for (int i = menu->scroll; i < (int)menu->item_count; i++, pen_next_row(&pen)) {
        bool is_selected = i == selected;
        enum style style = is_selected ? STYLE_SELECTED : STYLE_PLAIN;
        pen_fit(&pen, style, is_selected ? glyph(GLYPH_POINTER) : "", 2);
        pen_fit(&pen, style, menu->items[i].label, label_width);
        pen_fit(&pen, is_selected ? style : STYLE_FAINT, menu->items[i].note, area.width - pen.x);
        mouse_add_hotspot(shell, pen_written_since(&pen, 0), pick_item, i);
    }
    draw_scrollbar(box, menu->scroll, area.height, (long)menu->item_count);
}

static void draw_answers(struct shell *shell, const struct dialog *question, struct pen *pen)
{
    pen->x = pen->area.width / 2 - 10;
    for (int answer = 1; answer >= 0; answer--, pen->x += 4) {
        bool is_selected = question->selected == answer;
        int x = pen->x;
        pen_printf(pen, is_selected ? STYLE_SELECTED : STYLE_PLAIN, "[%s%s  ]",
                   is_selected ? glyph(GLYPH_POINTER) : " ", answer ? " Yes" : " No");
        mouse_add_hotspot(shell, pen_written_since(pen, x), dialog_close, answer);
    }
}

static int wanted_width(const struct dialog *dialog)
{
    if (dialog->kind == DIALOG_MENU)
        return *dialog->text ? MENU_WIDTH
                             : int_clamp(widest(dialog, false) + widest(dialog, true) + 10,
                                         QUESTION_WIDTH / 2 + 4, MENU_WIDTH);
    int width = QUESTION_WIDTH;
    int fewest_rows = page_height(dialog->text, PAGE_WIDTH - 4);
    while (dialog->kind == DIALOG_PAGE && width < PAGE_WIDTH &&
           page_height(dialog->text, width - 4) > fewest_rows)
        width += WIDTH_STEP;
    return width;
}

static void draw_frame(struct shell *shell, const struct dialog *dialog, struct rect box)
{
    static const char *const hints[] = {
        [DIALOG_QUESTION] = " y yes  n no ",
        [DIALOG_PROMPT] = " Enter accepts  Esc cancels ",
        [DIALOG_MENU] = " Enter picks  Esc cancels ",
        [DIALOG_PAGE] = " Esc closes ",
    };
    draw_box(box, dialog->kind == DIALOG_QUESTION ? STYLE_BUSY : STYLE_KEY);
    struct pen pen = pen_on_top(box);
    pen_printf(&pen, STYLE_STRONG, " %s ", dialog->title);
    pen = pen_on_bottom(box);
    if (dialog->kind == DIALOG_MENU && *dialog->field.text) {
        pen_put(&pen, dialog_has_no_match(dialog) ? STYLE_BAD : STYLE_KEY,
                dialog_has_no_match(dialog) ? " No match: " : " Search: ");
        field_draw(&dialog->field, &pen, false);
        pen_put(&pen, STYLE_PLAIN, " ");
        return;
    }
    pen.x = pen.area.width - text_width(hints[dialog->kind]) - 1;
    pen_put(&pen, STYLE_PLAIN, hints[dialog->kind]);
    if (dialog->kind == DIALOG_PAGE)
        mouse_add_hotspot(shell, pen.area, dialog_close, false);
}

void dialog_draw(struct shell *shell)
{
    struct dialog *dialog = shell->dialogs;
    if (!dialog)
        return;
    struct rect room = rect_inset(shell->screen.window, 0, 1);
    int width = int_min(wanted_width(dialog), room.width);
    int text_rows = page_height(dialog->text, width - 4);
    int gap = text_rows > 0 && dialog->kind != DIALOG_PAGE;
    int answer_rows =
        dialog->kind == DIALOG_MENU ? (int)dialog->item_count : dialog->kind != DIALOG_PAGE;
    int height = int_min(text_rows + gap + answer_rows + 2, room.height);
    /* A long text and a long list share what there is. */
    int shown_rows = int_min(text_rows, height - 2 - gap - int_min(answer_rows, height / 3));
    struct rect box = {(room.width - width) / 2, room.y + (room.height - height) / 4, width,
                       height};
    struct rect inside = rect_inset(box, 2, 1);
    draw_cursor(NULL);
    draw_fade(room);
    draw_frame(shell, dialog, box);

    struct pen pen = pen_in((struct rect){inside.x, inside.y, inside.width, shown_rows});
    if (dialog->kind != DIALOG_MENU) {
        dialog->page_rows = shown_rows;
        dialog->scroll = int_min(dialog->scroll, text_rows - shown_rows);
        pen.y = -dialog->scroll;
        draw_scrollbar(box, dialog->scroll, shown_rows, text_rows);
    }
    pen_page(&pen, dialog->text);

    pen = pen_in((struct rect){inside.x, inside.y + shown_rows + gap, inside.width,
                               inside.height - shown_rows - gap});
    if (dialog->kind == DIALOG_MENU) {
        draw_items(shell, dialog, pen.area, box);
    } else if (dialog->kind == DIALOG_QUESTION) {
        draw_answers(shell, dialog, &pen);
    } else if (dialog->kind == DIALOG_PROMPT) {
        pen_put(&pen, STYLE_KEY, "> ");
        field_draw(&dialog->field, &pen, dialog->is_hidden);
    }
}
