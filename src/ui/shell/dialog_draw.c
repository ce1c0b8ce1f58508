#include "ui/shell/shell.h"

enum {
    QUESTION_WIDTH = 58,
    MENU_WIDTH = 76,
    PAGE_WIDTH = 100,
    WIDTH_STEP = 6,
};

struct column_widths {
    int group;
    int label;
    int note;
};

static struct column_widths widest(const struct dialog *menu)
{
    struct column_widths widths = {0};
    for (const struct menu_item *item = menu->items; item < menu->items + menu->item_count;
         item++) {
        widths.group = int_max(widths.group, item->group ? text_width(item->group) + 1 : 0);
        widths.label = int_max(widths.label, text_width(item->label));
        widths.note = int_max(widths.note, text_width(item->note));
    }
    return widths;
}

/* How many of the items before `end` are shown. */
static int count_shown(const struct dialog *menu, size_t end)
{
    int count = 0;
    for (size_t i = 0; i < end && i < menu->item_count; i++)
        count += dialog_shows_item(menu, i);
    return count;
}

static void draw_items(struct shell *shell, struct dialog *menu, struct rect area, struct rect box)
{
    struct column_widths widths = widest(menu);
    int room = area.width - widths.group - 2;
    int label_width = int_min(widths.label + 2, room - int_min(widths.note, area.width / 3));
    int selected_row = count_shown(menu, (size_t)menu->selected);
    int rows = count_shown(menu, menu->item_count);
    const char *group = "";
    menu->page_rows = area.height;
    menu->scroll = int_clamp(int_min(menu->scroll, rows - area.height),
                             int_max(selected_row - area.height + 1, 0), selected_row);
    struct pen pen = {area, 0, -menu->scroll};
    for (size_t i = 0; i < menu->item_count && pen.y < area.height; i++) {
        const struct menu_item *item = &menu->items[i];
        if (!dialog_shows_item(menu, i))
            continue;
        bool is_selected = (int)i == menu->selected;
        bool starts_group = item->group && (pen.y == 0 || strcmp(item->group, group) != 0);
        enum style style = is_selected ? STYLE_SELECTED : STYLE_PLAIN;
        group = item->group ? item->group : "";
        pen_fit(&pen, STYLE_KEY, starts_group ? group : "", widths.group);
        pen_fit(&pen, style, is_selected ? glyph(GLYPH_POINTER) : "", 2);
        pen_fit(&pen, style, item->label, label_width - 1);
        pen_put(&pen, style, " ");
        pen_fit(&pen, is_selected ? style : STYLE_FAINT, item->note, area.width - pen.x);
        mouse_add_hotspot(shell, pen_written_since(&pen, 0), dialog_pick, (int)i);
        pen_next_row(&pen);
    }
    if (rows == 0)
        pen_put(&pen, STYLE_BUSY,
                *menu->field.text ? "  Nothing matches." : "  There is none here.");
    draw_scrollbar(box, menu->scroll, area.height, rows);
}

static void select_field(struct shell *shell, int index)
{
    shell->dialogs->selected = index;
}

static void draw_fields(struct shell *shell, const struct dialog *form, struct pen *pen)
{
    int label_width = widest(form).label + 2;
    for (int i = 0; i < (int)form->item_count; i++, pen_next_row(pen)) {
        const struct menu_item *item = &form->items[i];
        bool is_selected = i == form->selected;
        pen_fit(pen, STYLE_KEY, is_selected ? glyph(GLYPH_POINTER) : "", 2);
        pen_fit(pen, is_selected ? STYLE_KEY : STYLE_PLAIN, item->label, label_width);
        if (is_selected)
            field_draw(item->answer, pen, false);
        else
            pen_fit(pen, STYLE_STRONG, item->answer->text, pen->area.width - pen->x);
        pen->x = pen->area.width;
        mouse_add_hotspot(shell, pen_written_since(pen, 0), select_field, i);
    }
}

/* Returns the area that is left below it. */
static struct rect draw_typed_line(const struct dialog *dialog, struct pen pen)
{
    pen_put(&pen, STYLE_KEY, "> ");
    field_draw(&dialog->field, &pen, dialog->is_hidden);
    if (dialog->placeholder && !*dialog->field.text)
        pen_printf(&pen, STYLE_FAINT, " %s", dialog->placeholder);
    return (struct rect){pen.area.x, pen.area.y + 1, pen.area.width, pen.area.height - 1};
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
    struct column_widths widths = widest(dialog);
    int items_width = widths.group + widths.label + widths.note + 10;
    if (widths.group > 0)
        return int_max(items_width, MENU_WIDTH);
    if (dialog->kind == DIALOG_MENU)
        return *dialog->text ? MENU_WIDTH
                             : int_clamp(items_width, QUESTION_WIDTH / 2 + 4, MENU_WIDTH);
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
        [DIALOG_FORM] = " Enter goes on  Ctrl-U clears  Esc cancels ",
        [DIALOG_PAGE] = " Esc closes ",
    };
    draw_box(box, dialog->kind == DIALOG_QUESTION ? STYLE_BUSY : STYLE_KEY);
    struct pen pen = pen_on_top(box);
    pen_printf(&pen, STYLE_STRONG, " %s ", dialog->title);
    pen = pen_on_bottom(box);
    if (dialog->kind == DIALOG_MENU && *dialog->field.text && !dialog->fill) {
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
        int_max(dialog->most_items, dialog->kind != DIALOG_PAGE) + (dialog->fill != NULL);
    int height = int_min(text_rows + gap + answer_rows + 2, room.height);
    /* A long text and a long list share what there is. */
    int shown_rows = int_min(text_rows, height - 2 - gap - int_min(answer_rows, height / 3));
    struct rect box = {(room.width - width) / 2, room.y + (room.height - height) / 4, width,
                       height};
    /* A search shortens the box, and leaves its top where it is. */
    int hidden_rows = dialog->most_items - int_max(count_shown(dialog, dialog->item_count), 1);
    box.height = int_min(height, shown_rows + gap + answer_rows - int_max(hidden_rows, 0) + 2);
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
        draw_items(shell, dialog, dialog->fill ? draw_typed_line(dialog, pen) : pen.area, box);
    } else if (dialog->kind == DIALOG_FORM) {
        draw_fields(shell, dialog, &pen);
    } else if (dialog->kind == DIALOG_QUESTION) {
        draw_answers(shell, dialog, &pen);
    } else if (dialog->kind == DIALOG_PROMPT) {
        draw_typed_line(dialog, pen);
    }
}
