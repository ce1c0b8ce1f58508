/* Boxes over the screen: a question, a prompt, a list to pick from, a page to read. One that comes
 * while another is open waits its turn, except a page. The screen goes on updating behind them. */
#ifndef UI_DIALOG_H
#define UI_DIALOG_H

#include "engine/order.h"
#include "ui/screen.h"
#include "ui/term/field.h"

struct dialog;

/* Called once, when the dialog has left the screen. Not called when the program ends first. */
typedef void dialog_done(struct app *app, const struct dialog *dialog, bool is_accepted);

enum dialog_kind {
    DIALOG_QUESTION,
    DIALOG_PROMPT,
    DIALOG_MENU,
    DIALOG_PAGE,
};

struct menu_item {
    const char *label;
    const char *note;
    const char *value;
    int tag;
};

struct dialog {
    struct dialog *next;
    enum dialog_kind kind;
    const char *title;
    const char *text;
    dialog_done *done;

    struct text_field field; /* a prompt's answer, or what a menu is searched for */
    bool is_hidden;
    struct menu_item *items;
    size_t item_count;
    int selected; /* a menu's item; for a question, 1 on Yes */
    int scroll;
    int page_rows;
    usec stray_key_at;

    /* For `done`, from whoever opened it. */
    struct order order;
    int tag;
    char *payload; /* in `arena`; wiped, as pasted lines may hold a password */
    struct arena arena;
};

/* One letter answers a question, but people go on to type "yes" and Enter. Start with {0}. */
struct answer_tail {
    const char *letters;
    usec ends_at;
};

/* The app owns what these return. They copy the texts, which may hold draw.h's page marks. */
struct dialog *dialog_question(struct app *app, const char *title, const char *text,
                               dialog_done *done);
struct dialog *dialog_prompt(struct app *app, const char *title, const char *text,
                             dialog_done *done);
struct dialog *dialog_menu(struct app *app, const char *title, const char *text, dialog_done *done);
void dialog_page(struct app *app, const char *title, const char *text);
void dialog_add_item(struct dialog *menu, struct menu_item item);
void dialog_bring_to_front(struct app *app, struct dialog *dialog);

void dialog_key(struct app *app, const struct key *key);
/* Whether the key only finishes such an answer, and so must not reach the pane. */
bool dialog_swallows(struct answer_tail *tail, int code);
/* Closes the one that is shown. Takes whether it was accepted. */
app_action dialog_close;
/* Without calling `done`. */
void dialog_discard_all(struct app *app);
void dialog_draw(struct app *app);

#endif
