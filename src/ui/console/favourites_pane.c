#include "ui/console/favourites_pane.h"

#include <string.h>

#include "base/text.h"
#include "commands/common/words.h"
#include "ui/console/console.h"
#include "ui/shell/connect.h"
#include "ui/shell/shell.h"

/* Without q, which quits. */
#define BUTTON_KEYS "1234567890abcdefghijklmnoprstuvwxyz"

enum {
    MAX_LABEL_WIDTH = 20,
    BUTTON_MARGINS = 5, /* "[1 ", "]" and a space */
    MAX_ROWS = 4,
};

struct favourites_pane {
    struct favourites list;
    bool is_loaded;
    bool is_running_one;
};

static struct favourites_owner owner_of(const struct shell *shell)
{
    return (struct favourites_owner){shell->projector->state->model,
                                     shell->view->source.selection->profile};
}

static struct favourites *list_of(const struct shell *shell)
{
    return &((struct favourites_pane *)shell_pane(shell, PANE_FAVOURITES)->own)->list;
}

static bool reload(struct shell *shell, struct error *error)
{
    shell_redraw(shell);
    return connect_require_link(shell, error) &&
           favourites_load(list_of(shell), owner_of(shell), error);
}

const struct favourites *console_favourites(struct shell *shell)
{
    struct error error;
    if (shell->projector->state && !reload(shell, &error))
        shell_complain(shell, "%s", error.message);
    return list_of(shell);
}

char *favourites_line(struct shell *shell, const char *name, struct error *error)
{
    /* A mistake in the file says more than that the name is unknown. */
    bool is_sound = reload(shell, error);
    const struct favourite *found =
        favourites_find(list_of(shell), name, is_sound ? error : &(struct error){0});
    return found ? xstrdup(found->line) : NULL;
}

static void run_named(struct shell *shell, const char *name)
{
    LOCAL_TEXT(line) = xasprintf(":run %s", name);
    shell_run_line(shell, line);
}

static void on_pick(const struct dialog *menu)
{
    if (menu->is_accepted)
        run_named(menu->context, menu->items[menu->selected].value);
}

static bool offer_all(struct shell *shell, struct error *error)
{
    const struct favourites *list = console_favourites(shell);
    if (list->count == 0)
        return error_set(error, "there are no favourites yet; ':favourite NAME LINE' adds one");
    struct dialog *menu = dialog_open(shell, DIALOG_MENU, "Run a favourite", "", on_pick, shell);
    for (size_t i = 0; i < list->count; i++)
        dialog_add_item(menu, list->items[i].name, list->items[i].line, 0);
    return true;
}

bool favourites_command_run(struct shell *shell, const char *text, struct error *error)
{
    if (!*text)
        return offer_all(shell, error);
    LOCAL_TEXT(line) = favourites_line(shell, text, error);
    if (!line)
        return false;
    struct favourites_pane *own = shell_pane(shell, PANE_FAVOURITES)->own;
    if (own->is_running_one)
        return error_set(error, "a favourite cannot run another");
    own->is_running_one = true;
    console_run_now(shell, line);
    own->is_running_one = false;
    return true;
}

bool favourites_command_keep(struct shell *shell, const char *text, struct error *error)
{
    LOCAL_BUFFER(name);
    words_next(&name, &text, QUOTING_CONSOLE);
    text += strspn(text, " ");
    if (!*text || name.size == 0)
        return error_set(error, "usage: :favourite NAME LINE, or :favourite --forget NAME");
    bool forgets = strcmp(buffer_text(&name), "--forget") == 0;
    struct favourite favourite = {forgets ? text : buffer_text(&name), forgets ? NULL : text};
    struct frame frame;
    if (!connect_require_link(shell, error) ||
        (!forgets && *text != ':' && !console_frame_of(&frame, shell, text, error)) ||
        !favourites_save(owner_of(shell), favourite, error))
        return false;
    struct favourites_owner owner = owner_of(shell);
    if (forgets)
        shell_say(shell, "Forgot '%s'.", favourite.name);
    else
        shell_say(shell, "Kept for the %s %s. ':run %s' runs it.",
                  owner.profile ? "profile" : "model",
                  owner.profile ? owner.profile : owner.model->id, favourite.name);
    console_favourites(shell);
    return true;
}

static int label_width(const struct favourites *list)
{
    int width = 0;
    for (size_t i = 0; i < list->count; i++)
        width = int_max(width, text_width(list->items[i].name));
    return int_min(width, MAX_LABEL_WIDTH);
}

static int columns_in(const struct favourites *list, int width)
{
    return int_max((width - 3) / (label_width(list) + BUTTON_MARGINS), 1);
}

static int rows_in(const struct favourites *list, int width)
{
    return ((int)list->count - 1) / columns_in(list, width) + 1;
}

static int height(const struct pane *pane, struct rect room)
{
    bool is_alone = !screen_has_pane(pane->shell, PANE_STATUS);
    int width = is_alone ? pane->shell->screen.window.width : room.width;
    return int_min(rows_in(list_of(pane->shell), width), MAX_ROWS) + 2;
}

static void press(struct pane *pane, int index)
{
    const struct favourites *list = list_of(pane->shell);
    if ((size_t)index < list->count)
        run_named(pane->shell, list->items[index].name);
}

static bool take_key(struct pane *pane, const struct key *key)
{
    const char *at =
        key->code > 0 && key->code < K_BACKSPACE ? strchr(BUTTON_KEYS, key->code) : NULL;
    if (at)
        press(pane, (int)strcspn(BUTTON_KEYS, (const char[]){*at, '\0'}));
    return at != NULL;
}

static void draw(struct pane *pane, struct rect box)
{
    const struct favourites *list = list_of(pane->shell);
    struct rect area = rect_inset(box, 1, 1);
    int width = label_width(list);
    int columns = columns_in(list, box.width);
    int rows = rows_in(list, box.width);
    pane->scrolled_rows = int_clamp(pane->scrolled_rows, 0, rows - area.height);
    for (int i = 0; i < (int)list->count; i++) {
        int x = 1 + i % columns * (width + BUTTON_MARGINS);
        struct pen pen = {area, x, i / columns - pane->scrolled_rows};
        bool shows_key = shell_has_focus(pane) && (size_t)i < strlen(BUTTON_KEYS);
        pen_put(&pen, STYLE_FAINT, "[");
        pen_printf(&pen, STYLE_KEY, "%c ", shows_key ? BUTTON_KEYS[i] : ' ');
        pen_fit(&pen, STYLE_PLAIN, list->items[i].name, width);
        pen_put(&pen, STYLE_FAINT, "]");
        shell_add_hotspot(pane, pen_written_since(&pen, x), press, i);
    }
    draw_scrollbar(box, pane->scrolled_rows, area.height, rows);
}

static bool exists(const struct pane *pane)
{
    return list_of(pane->shell)->count > 0 && !screen_has_pane(pane->shell, PANE_KEYPAD);
}

static void update(struct pane *pane)
{
    struct favourites_pane *own = pane->own;
    if (!pane->projector->state)
        favourites_clear(&own->list);
    else if (!own->is_loaded)
        console_favourites(pane->shell);
    own->is_loaded = pane->projector->state != NULL;
}

const struct pane_ops favourites_pane_ops = {
    .title = "Favourites",
    .own_size = sizeof(struct favourites_pane),
    .exists = exists,
    .draw = draw,
    .height = height,
    .take_key = take_key,
    .update = update,
};
