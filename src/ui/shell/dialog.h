/* Boxes over the screen: a question, a prompt, a list to pick from, a form, a page to read. One
 * that comes while another is open waits its turn, except a page. The screen goes on updating
 * behind them. */
#pragma once

#include "engine/order.h"
#include "ui/term/field.h"

struct dialog;
struct shell;

/* Called once, when the dialog has left the screen. Not called for one that is discarded. */
typedef void dialog_done(const struct dialog *dialog);

enum dialog_kind {
    DIALOG_QUESTION,
    DIALOG_PROMPT,
    DIALOG_MENU,
    DIALOG_FORM, /* each item is a field */
    DIALOG_PAGE,
};

struct menu_item {
    const char *label;
    const char *note;
    const char *value;
    int tag;
    const char *name;          /* typed whole, it picks this item before any other; may be NULL */
    const char *words;         /* a search finds it by these too; may be NULL */
    const char *group;         /* shown beside the first of its items; may be NULL */
    bool leads_on;             /* picking it only types its label, as for a folder */
    struct text_field *answer; /* in a form */
};

struct dialog {
    struct dialog *next;
    enum dialog_kind kind;
    const char *title;
    const char *text;
    dialog_done *done;
    bool is_accepted; /* set before `done` is called */

    struct text_field field; /* a prompt's answer, or what a menu is searched for */
    bool is_hidden;
    struct menu_item *items;
    size_t item_count;
    /* For a menu whose items depend on what is typed. See dialog_fill_with(). */
    void (*fill)(struct dialog *menu);
    const char *placeholder;
    size_t search_from; /* the part of `field` before this is not searched for */
    int most_items;     /* that it has had, so that its top stays in place while one types */
    int selected;       /* an item; for a question, 1 on Yes */
    int scroll;
    int page_rows;
    usec stray_key_at; /* of the last letter that was not taken as an answer */

    /* For `done`, from whoever opened it. */
    void *context;
    void *own; /* in `arena` */
    struct order order;
    int tag;
    char *saved_text; /* in `arena`; wiped, as pasted lines may hold a password */
    struct arena arena;
};

/* One letter answers a question, but people go on to type "yes" and Enter. Start with {0}. */
struct answer_tail {
    const char *letters;
    usec ends_at;
};

/* The shell owns the dialog. The texts are copied, and may hold draw.h's page marks. */
struct dialog *dialog_open(struct shell *shell, enum dialog_kind kind, const char *title,
                           const char *text, dialog_done *done, void *context);
void dialog_page(struct shell *shell, const char *title, const char *text);
/* The item's value is its label, unless the caller sets another. */
struct menu_item *dialog_add_item(struct dialog *menu, const char *label, const char *note,
                                  int tag);
/* Gives the menu a line to type on, with `placeholder` while that is empty. `fill` adds all the
 * items, now and after each change of the text. */
void dialog_fill_with(struct dialog *menu, void (*fill)(struct dialog *menu),
                      const char *placeholder);
void dialog_add_field(struct dialog *form, const char *label, const char *text);
/* Without the spaces around it. */
const char *dialog_answer(const struct dialog *form, size_t index);
/* The open or waiting dialog with that callback, or NULL. */
struct dialog *dialog_find(const struct shell *shell, dialog_done *done);
void dialog_bring_to_front(struct shell *shell, struct dialog *dialog);

void dialog_key(struct shell *shell, const struct key *key);
/* Whether the key only finishes a typed "yes" or "no", and so must not reach the pane. */
bool dialog_is_answer_tail(struct answer_tail *tail, int code);
/* Whether a menu's item fits what was typed. */
bool dialog_shows_item(const struct dialog *menu, size_t index);
/* Takes an item of the menu that is shown. */
void dialog_pick(struct shell *shell, int index);
/* Whether it is a list, and what was typed is in none of its items. */
bool dialog_has_no_match(const struct dialog *dialog);
/* Closes the one that is shown. */
void dialog_close(struct shell *shell, int is_accepted);
/* Without calling `done`. */
void dialog_discard_all(struct shell *shell);
/* In dialog_draw.c. */
void dialog_draw(struct shell *shell);
