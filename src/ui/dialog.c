#include "ui/dialog.h"

#include <stdlib.h>
#include <string.h>

#include "ui/app.h"

/* Keys that follow each other this closely are one word. */
#define ONE_WORD (700 * MILLISECOND)

enum {
    QUESTION_WIDTH = 58,
    MENU_WIDTH = 76,
    PAGE_WIDTH = 100,
    WIDTH_STEP = 6,
    WHEEL_ROWS = 3,
    FAR = 1000000,
};

static struct dialog *add(struct app *app, enum dialog_kind kind, const char *title,
                          const char *text, dialog_done *done)
{
    struct dialog *dialog = xcalloc(1, sizeof *dialog);
    dialog->kind = kind;
    dialog->title = arena_text(&dialog->arena, title);
    dialog->text = arena_text(&dialog->arena, text);
    dialog->done = done;
    dialog->stray_key_at = LONG_AGO;
    /* A page asks nothing, so it must not hold up a question. */
    if (app->dialogs && app->dialogs->kind == DIALOG_PAGE)
        dialog_close(app, false);
    struct dialog **place = &app->dialogs;
    while (*place && kind != DIALOG_PAGE)
        place = &(*place)->next;
    dialog->next = *place;
    app->needs_draw = true;
    return *place = dialog;
}

struct dialog *dialog_question(struct app *app, const char *title, const char *text,
                               dialog_done *done)
{
    return add(app, DIALOG_QUESTION, title, text, done);
}

struct dialog *dialog_prompt(struct app *app, const char *title, const char *text,
                             dialog_done *done)
{
    return add(app, DIALOG_PROMPT, title, text, done);
}

struct dialog *dialog_menu(struct app *app, const char *title, const char *text, dialog_done *done)
{
    return add(app, DIALOG_MENU, title, text, done);
}

void dialog_page(struct app *app, const char *title, const char *text)
{
    add(app, DIALOG_PAGE, title, text, NULL);
}

void dialog_add_item(struct dialog *menu, struct menu_item item)
{
    item.label = arena_text(&menu->arena, item.label);
    item.note = arena_text(&menu->arena, item.note ? item.note : "");
    item.value = arena_text(&menu->arena, item.value ? item.value : item.label);
    *ARENA_PUSH(&menu->arena, menu->items, menu->item_count) = item;
}

void dialog_bring_to_front(struct app *app, struct dialog *dialog)
{
    struct dialog **place = &app->dialogs;
    while (*place != dialog)
        place = &(*place)->next;
    *place = dialog->next;
    dialog->next = app->dialogs;
    app->dialogs = dialog;
    app->screen.hotspot_count = 0;
}

static void discard(struct dialog *dialog)
{
    if (dialog->payload)
        memory_wipe(dialog->payload, strlen(dialog->payload));
    arena_free(&dialog->arena);
    memory_wipe(dialog, sizeof *dialog);
    free(dialog);
}

void dialog_close(struct app *app, int argument)
{
    struct dialog *dialog = app->dialogs;
    app->dialogs = dialog->next;
    app->screen.hotspot_count = 0;
    if (dialog->done)
        dialog->done(app, dialog, argument && (dialog->kind != DIALOG_MENU || dialog->items));
    discard(dialog);
}

void dialog_discard_all(struct app *app)
{
    for (struct dialog *next = NULL; app->dialogs; app->dialogs = next) {
        next = app->dialogs->next;
        discard(app->dialogs);
    }
}

static int motion_of(const struct dialog *dialog, int code)
{
    int wheel = dialog->kind == DIALOG_MENU ? 1 : WHEEL_ROWS;
    int page = int_max(dialog->page_rows - 1, 1);
    const int motions[][2] = {
        {K_UP, -1},     {K_DOWN, 1},  {K_PAGE_UP, -page},   {K_PAGE_DOWN, page},   {' ', page},
        {K_HOME, -FAR}, {K_END, FAR}, {K_WHEEL_UP, -wheel}, {K_WHEEL_DOWN, wheel},
    };
    for (size_t i = 0; i < COUNT_OF(motions); i++) {
        if (motions[i][0] == code)
            return motions[i][1];
    }
    return 0;
}

/* A question may come up in the middle of typing, where a y is only a letter. */
static void answer_by_letter(struct app *app, struct dialog *question, int code)
{
    bool is_in_word = clock_now() < question->stray_key_at + ONE_WORD;
    bool is_yes = code == 'y' || code == 'Y';
    if (is_in_word || !(is_yes || code == 'n' || code == 'N')) {
        question->stray_key_at = clock_now();
        return;
    }
    app->answer_tail = (struct answer_tail){is_yes ? "es" : "o", clock_now() + ONE_WORD};
    dialog_close(app, is_yes);
}

bool dialog_swallows(struct answer_tail *tail, int code)
{
    bool is_due = clock_now() < tail->ends_at;
    bool goes_on = is_due && *tail->letters && code < K_BACKSPACE &&
                   byte_lower((uint8_t)code) == (uint8_t)*tail->letters;
    *tail = goes_on ? (struct answer_tail){tail->letters + 1, clock_now() + ONE_WORD}
                    : (struct answer_tail){"", LONG_AGO};
    return goes_on || (is_due && code == K_ENTER);
}

static void question_key(struct app *app, struct dialog *dialog, int code)
{
    if (key_is_printable(code))
        answer_by_letter(app, dialog, code);
    else if (code == K_ENTER)
        dialog_close(app, dialog->selected);
    else if (code == K_LEFT || code == K_RIGHT)
        dialog->selected = code == K_LEFT;
    else if (code == K_TAB || code == K_BACK_TAB)
        dialog->selected = !dialog->selected;
    else if (code == K_PAGE_UP || code == K_PAGE_DOWN)
        trace_page(app, code == K_PAGE_UP ? -1 : 1);
    else
        dialog->scroll = int_max(dialog->scroll + motion_of(dialog, code), 0);
}

/* A typed 0 does not mean "10 min". */
static size_t find_in_label(struct span label, struct span typed)
{
    for (size_t at = 0; at < label.size; at++) {
        bool is_in_number =
            at > 0 && byte_is_digit(label.data[at - 1]) && byte_is_digit(label.data[at]);
        if (!is_in_number && span_starts(span_after(label, at), typed, true))
            return at;
    }
    return SPAN_NOT_FOUND;
}

/* The item in which the typed text stands earliest, or -1. */
static int find_typed(const struct dialog *menu)
{
    int best = -1;
    size_t earliest = SPAN_NOT_FOUND;
    for (size_t i = 0; i < menu->item_count; i++) {
        size_t at = find_in_label(span_of(menu->items[i].label), span_of(menu->field.text));
        if (at < earliest) {
            earliest = at;
            best = (int)i;
        }
    }
    return best;
}

/* Text that was meant for somewhere else must not pick anything with its Enter. */
static bool has_no_match(const struct dialog *dialog)
{
    return dialog->kind == DIALOG_MENU && *dialog->field.text && find_typed(dialog) < 0;
}

static void menu_key(struct dialog *menu, const struct key *key)
{
    int motion = key->code == ' ' && *menu->field.text ? 0 : motion_of(menu, key->code);
    if (motion != 0) {
        menu->field = (struct text_field){0};
        menu->selected = int_clamp(menu->selected + motion, 0, (int)menu->item_count - 1);
    } else if (field_edit(&menu->field, key) && *menu->field.text && !has_no_match(menu)) {
        menu->selected = find_typed(menu);
    }
}

void dialog_key(struct app *app, const struct key *key)
{
    struct dialog *dialog = app->dialogs;
    int code = key->code;
    if (code == K_ESCAPE || code == K_CONTROL('C') || (code == 'q' && dialog->kind == DIALOG_PAGE))
        dialog_close(app, false);
    else if (dialog->kind == DIALOG_QUESTION)
        question_key(app, dialog, code);
    else if (code == K_ENTER && !has_no_match(dialog))
        dialog_close(app, true);
    else if (dialog->kind == DIALOG_PROMPT)
        field_edit(&dialog->field, key);
    else if (dialog->kind == DIALOG_MENU)
        menu_key(dialog, key);
    else
        dialog->scroll = int_max(dialog->scroll + motion_of(dialog, code), 0);
}

static void pick_item(struct app *app, int argument)
{
    app->dialogs->selected = argument;
    dialog_close(app, true);
}

static int widest(const struct dialog *menu, bool of_notes)
{
    int width = 0;
    for (size_t i = 0; i < menu->item_count; i++)
        width = int_max(width, text_width(of_notes ? menu->items[i].note : menu->items[i].label));
    return width;
}

static void draw_items(struct app *app, struct dialog *menu, struct rect area, struct rect box)
{
    int label_width = int_min(widest(menu, false) + 2,
                              area.width - 2 - int_min(widest(menu, true), area.width / 3));
    struct pen pen = pen_in(area);
    int selected = has_no_match(menu) ? -1 : menu->selected;
    menu->page_rows = area.height;
    menu->scroll = int_clamp(menu->scroll, menu->selected - area.height + 1, menu->selected);
    for (int i = menu->scroll; i < (int)menu->item_count; i++, pen_next_row(&pen)) {
        bool is_selected = i == selected;
        enum style style = is_selected ? STYLE_SELECTED : STYLE_PLAIN;
        pen_fit(&pen, style, is_selected ? glyph(GLYPH_POINTER) : "", 2);
        pen_fit(&pen, style, menu->items[i].label, label_width);
        pen_fit(&pen, is_selected ? style : STYLE_FAINT, menu->items[i].note, area.width - pen.x);
        screen_add_hotspot(app, pen_trail(&pen, 0), pick_item, i);
    }
    draw_scrollbar(box, (size_t)menu->scroll, (size_t)area.height, menu->item_count);
}

static void draw_answers(struct app *app, const struct dialog *question, struct pen *pen)
{
    pen->x = pen->area.width / 2 - 10;
    for (int answer = 1; answer >= 0; answer--, pen->x += 4) {
        bool is_selected = question->selected == answer;
        int x = pen->x;
        pen_printf(pen, is_selected ? STYLE_SELECTED : STYLE_PLAIN, "[%s%s  ]",
                   is_selected ? glyph(GLYPH_POINTER) : " ", answer ? " Yes" : " No");
        screen_add_hotspot(app, pen_trail(pen, x), dialog_close, answer);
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

static void draw_frame(struct app *app, const struct dialog *dialog, struct rect box)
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
        pen_put(&pen, has_no_match(dialog) ? STYLE_BAD : STYLE_KEY,
                has_no_match(dialog) ? " No match: " : " Search: ");
        field_draw(&dialog->field, &pen, false);
        pen_put(&pen, STYLE_PLAIN, " ");
        return;
    }
    pen.x = pen.area.width - text_width(hints[dialog->kind]) - 1;
    pen_put(&pen, STYLE_PLAIN, hints[dialog->kind]);
    if (dialog->kind == DIALOG_PAGE)
        screen_add_hotspot(app, pen.area, dialog_close, false);
}

void dialog_draw(struct app *app)
{
    struct dialog *dialog = app->dialogs;
    if (!dialog)
        return;
    struct rect room = rect_inset(app->screen.window, 0, 1);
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
    draw_frame(app, dialog, box);

    struct pen pen = pen_in((struct rect){inside.x, inside.y, inside.width, shown_rows});
    if (dialog->kind != DIALOG_MENU) {
        dialog->page_rows = shown_rows;
        dialog->scroll = int_min(dialog->scroll, text_rows - shown_rows);
        pen.y = -dialog->scroll;
        draw_scrollbar(box, (size_t)dialog->scroll, (size_t)shown_rows, (size_t)text_rows);
    }
    pen_page(&pen, dialog->text);

    pen = pen_in((struct rect){inside.x, inside.y + shown_rows + gap, inside.width,
                               inside.height - shown_rows - gap});
    if (dialog->kind == DIALOG_MENU) {
        draw_items(app, dialog, pen.area, box);
    } else if (dialog->kind == DIALOG_QUESTION) {
        draw_answers(app, dialog, &pen);
    } else if (dialog->kind == DIALOG_PROMPT) {
        pen_put(&pen, STYLE_KEY, "> ");
        field_draw(&dialog->field, &pen, dialog->is_hidden);
    }
}
