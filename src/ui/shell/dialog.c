#include "ui/shell/dialog.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ui/shell/shell.h"

/* Keys that follow each other this closely are one word. */
#define WORD_GAP (700 * MILLISECOND)

enum {
    WHEEL_ROWS = 3,
    ALL_ROWS = 1000000,
};

/* How well an item fits what was typed, the best first. */
enum rank {
    RANK_NAMED,
    RANK_START_OF_LABEL,
    RANK_WORD_OF_LABEL,
    RANK_IN_WORDS,
    RANK_INSIDE_WORD,
    RANK_NONE,
};

struct dialog *dialog_open(struct shell *shell, enum dialog_kind kind, const char *title,
                           const char *text, dialog_done *done, void *context)
{
    struct dialog *dialog = xcalloc(1, sizeof *dialog);
    *dialog =
        (struct dialog){.kind = kind, .done = done, .context = context, .stray_key_at = LONG_AGO};
    dialog->title = arena_text(&dialog->arena, title);
    dialog->text = arena_text(&dialog->arena, text);
    /* A page is closed by the next dialog, so that a question never waits behind it. */
    if (shell->dialogs && shell->dialogs->kind == DIALOG_PAGE)
        dialog_close(shell, false);
    struct dialog **place = &shell->dialogs;
    while (*place && kind != DIALOG_PAGE)
        place = &(*place)->next;
    dialog->next = *place;
    shell->needs_draw = true;
    return *place = dialog;
}

void dialog_page(struct shell *shell, const char *title, const char *text)
{
    dialog_open(shell, DIALOG_PAGE, title, text, NULL, NULL);
}

struct menu_item *dialog_add_item(struct dialog *menu, const char *label, const char *note, int tag)
{
    struct menu_item *item = ARENA_PUSH(&menu->arena, menu->items, menu->item_count);
    label = arena_text(&menu->arena, label);
    *item = (struct menu_item){
        .label = label, .note = arena_text(&menu->arena, note), .value = label, .tag = tag};
    menu->most_items = int_max(menu->most_items, (int)menu->item_count);
    return item;
}

void dialog_fill_with(struct dialog *menu, void (*fill)(struct dialog *menu),
                      const char *placeholder)
{
    menu->fill = fill;
    menu->placeholder = placeholder;
    fill(menu);
}

void dialog_add_field(struct dialog *form, const char *label, const char *text)
{
    struct text_field *answer = arena_array(&form->arena, 1, sizeof *answer);
    text_copy(answer->text, sizeof answer->text, text);
    dialog_add_item(form, label, "", 0)->answer = answer;
}

const char *dialog_answer(const struct dialog *form, size_t index)
{
    return text_trim(form->items[index].answer->text);
}

struct dialog *dialog_find(const struct shell *shell, dialog_done *done)
{
    struct dialog *dialog = shell->dialogs;
    while (dialog && dialog->done != done)
        dialog = dialog->next;
    return dialog;
}

void dialog_bring_to_front(struct shell *shell, struct dialog *dialog)
{
    struct dialog **place = &shell->dialogs;
    while (*place != dialog)
        place = &(*place)->next;
    *place = dialog->next;
    dialog->next = shell->dialogs;
    shell->dialogs = dialog;
    shell->mouse.hotspot_count = 0;
}

static void discard(struct dialog *dialog)
{
    if (dialog->saved_text)
        memory_wipe(dialog->saved_text, strlen(dialog->saved_text));
    arena_free(&dialog->arena);
    memory_wipe(dialog, sizeof *dialog);
    free(dialog);
}

void dialog_close(struct shell *shell, int is_accepted)
{
    struct dialog *dialog = shell->dialogs;
    shell->dialogs = dialog->next;
    shell->mouse.hotspot_count = 0;
    dialog->is_accepted = is_accepted && (dialog->kind != DIALOG_MENU || dialog->items);
    if (dialog->done)
        dialog->done(dialog);
    discard(dialog);
}

void dialog_discard_all(struct shell *shell)
{
    for (struct dialog *next = NULL; shell->dialogs; shell->dialogs = next) {
        next = shell->dialogs->next;
        discard(shell->dialogs);
    }
}

static int motion_of(const struct dialog *dialog, int code)
{
    int wheel = dialog->kind == DIALOG_MENU ? 1 : WHEEL_ROWS;
    int page = int_max(dialog->page_rows - 1, 1);
    const int motions[][2] = {
        {K_UP, -1},          {K_DOWN, 1},          {K_PAGE_UP, -page},
        {K_PAGE_DOWN, page}, {' ', page},          {K_HOME, -ALL_ROWS},
        {K_END, ALL_ROWS},   {K_WHEEL_UP, -wheel}, {K_WHEEL_DOWN, wheel},
    };
    for (size_t i = 0; i < COUNT_OF(motions); i++) {
        if (motions[i][0] == code)
            return motions[i][1];
    }
    return 0;
}

/* A question may come up in the middle of typing, where a y is only a letter. */
static void answer_by_letter(struct shell *shell, struct dialog *question, int code)
{
    bool is_in_word = clock_now() < question->stray_key_at + WORD_GAP;
    bool is_yes = code == 'y' || code == 'Y';
    if (is_in_word || !(is_yes || code == 'n' || code == 'N')) {
        question->stray_key_at = clock_now();
        return;
    }
    shell->answer_tail = (struct answer_tail){is_yes ? "es" : "o", clock_now() + WORD_GAP};
    dialog_close(shell, is_yes);
}

bool dialog_is_answer_tail(struct answer_tail *tail, int code)
{
    bool is_due = clock_now() < tail->ends_at;
    bool goes_on = is_due && *tail->letters && code < K_BACKSPACE &&
                   byte_lower((uint8_t)code) == (uint8_t)*tail->letters;
    *tail = goes_on ? (struct answer_tail){tail->letters + 1, clock_now() + WORD_GAP}
                    : (struct answer_tail){"", LONG_AGO};
    return goes_on || (is_due && code == K_ENTER);
}

static bool has_every_word(const struct menu_item *item, const char *term)
{
    LOCAL_TEXT(words) = xstrdup(term);
    for (char *rest = words; rest;) {
        const char *word = text_next_item(&rest, ' ');
        if (!text_find_word(item->label, word) && !text_find_word(item->words, word))
            return false;
    }
    return true;
}

static enum rank rank_of(const struct dialog *menu, size_t index)
{
    const struct menu_item *item = &menu->items[index];
    const char *term = menu->field.text + menu->search_from;
    const char *word = *term ? text_find_word(item->label, term) : item->label;
    if (item->name && text_alike(item->name, term + (*term == ':')))
        return RANK_NAMED;
    if (word)
        return word == item->label ? RANK_START_OF_LABEL : RANK_WORD_OF_LABEL;
    if (item->words && has_every_word(item, term))
        return RANK_IN_WORDS;
    size_t at = span_find(span_of(item->label), span_of(term), true);
    /* A match cannot start inside a number: a typed 0 must not find "10 min". */
    bool is_found = at != SPAN_NOT_FOUND &&
                    !(byte_is_digit((uint8_t)*term) && byte_is_digit((uint8_t)item->label[at - 1]));
    return is_found ? RANK_INSIDE_WORD : RANK_NONE;
}

bool dialog_shows_item(const struct dialog *menu, size_t index)
{
    return rank_of(menu, index) != RANK_NONE;
}

/* The first of the items that fit best, or -1. */
static int find_typed(const struct dialog *menu)
{
    int best = -1;
    enum rank best_rank = RANK_NONE;
    for (size_t i = 0; i < menu->item_count; i++) {
        enum rank rank = rank_of(menu, i);
        if (rank < best_rank) {
            best = (int)i;
            best_rank = rank;
        }
    }
    return best;
}

/* Enter then picks nothing: the text may be a command that was typed without seeing the list. */
bool dialog_has_no_match(const struct dialog *dialog)
{
    return dialog->kind == DIALOG_MENU && (*dialog->field.text || dialog->fill) &&
           find_typed(dialog) < 0;
}

static void follow_typing(struct dialog *menu)
{
    if (menu->fill) {
        menu->items = NULL;
        menu->item_count = 0;
        menu->selected = menu->scroll = 0;
        menu->fill(menu);
    }
    if (*menu->field.text && !dialog_has_no_match(menu))
        menu->selected = find_typed(menu);
}

static void type_label(struct dialog *menu)
{
    text_copy(menu->field.text + menu->search_from, sizeof menu->field.text - menu->search_from,
              menu->items[menu->selected].label);
    follow_typing(menu);
}

void dialog_pick(struct shell *shell, int index)
{
    struct dialog *menu = shell->dialogs;
    menu->selected = index;
    if (menu->items && menu->items[index].leads_on)
        type_label(menu);
    else
        dialog_close(shell, true);
}

static void move_selection(struct dialog *menu, int motion)
{
    int step = motion < 0 ? -1 : 1;
    if (dialog_has_no_match(menu)) {
        menu->field.text[menu->search_from] = '\0';
        follow_typing(menu);
    }
    for (int i = menu->selected + step; motion != 0 && i >= 0 && i < (int)menu->item_count;
         i += step) {
        if (dialog_shows_item(menu, (size_t)i)) {
            menu->selected = i;
            motion -= step;
        }
    }
}

static void menu_key(struct shell *shell, struct dialog *menu, const struct key *key)
{
    int motion = key->code == ' ' && *menu->field.text ? 0 : motion_of(menu, key->code);
    if (motion != 0)
        move_selection(menu, motion);
    else if (field_edit(&menu->field, key))
        follow_typing(menu);
    else if (key->code == K_ENTER && !dialog_has_no_match(menu))
        dialog_pick(shell, menu->selected);
    else if (key->code == K_TAB && menu->fill && !dialog_has_no_match(menu))
        type_label(menu);
}

static void form_key(struct shell *shell, struct dialog *form, const struct key *key)
{
    int count = (int)form->item_count;
    int code = key->code;
    if (code == K_ENTER && form->selected == count - 1)
        dialog_close(shell, true);
    else if (code == K_ENTER || code == K_TAB || code == K_DOWN)
        form->selected = (form->selected + 1) % count;
    else if (code == K_BACK_TAB || code == K_UP)
        form->selected = (form->selected + count - 1) % count;
    else
        field_edit(form->items[form->selected].answer, key);
}

void dialog_key(struct shell *shell, const struct key *key)
{
    struct dialog *dialog = shell->dialogs;
    int code = key->code;
    bool is_question = dialog->kind == DIALOG_QUESTION;
    if (code == K_ESCAPE || code == K_CONTROL('C') || (code == 'q' && dialog->kind == DIALOG_PAGE))
        dialog_close(shell, false);
    else if (dialog->kind == DIALOG_MENU)
        menu_key(shell, dialog, key);
    else if (dialog->kind == DIALOG_FORM)
        form_key(shell, dialog, key);
    else if (code == K_ENTER)
        dialog_close(shell, !is_question || dialog->selected);
    else if (dialog->kind == DIALOG_PROMPT)
        field_edit(&dialog->field, key);
    else if (is_question && key_is_printable(code))
        answer_by_letter(shell, dialog, code);
    else if (code == K_LEFT || code == K_RIGHT)
        dialog->selected = code == K_LEFT;
    else if (code == K_TAB || code == K_BACK_TAB)
        dialog->selected = !dialog->selected;
    else if (is_question && (code == K_PAGE_UP || code == K_PAGE_DOWN))
        trace_page(shell_pane(shell, PANE_TRACE), code == K_PAGE_UP ? -1 : 1);
    else
        dialog->scroll = int_max(dialog->scroll + motion_of(dialog, code), 0);
}
