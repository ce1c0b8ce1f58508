#include "ui/shell/file_list.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/utf8.h"
#include "commands/common/words.h"
#include "ui/shell/shell.h"

enum {
    MIN_ROWS = 8,
    MAX_FOLDER_SHOWN = 60,
};

struct listed_file {
    const char *name;
    bool is_folder;
    time_t changed_at;
};

/* The dialog's own. */
struct file_list {
    const struct file_request *request;
    void *context;
    const char *subject;
    const char *folder; /* that `files` were read from: empty, or ending in a slash */
    struct listed_file *files;
    size_t count;
    bool is_readable;
};

static bool has_ending(const char *name, const char *ending)
{
    size_t start = strlen(name) > strlen(ending) ? strlen(name) - strlen(ending) : 0;
    return span_same(span_of(name + start), span_of(ending), true);
}

/* The newest file first, and then the folders by name. */
static int compare_files(const void *first, const void *second)
{
    const struct listed_file *a = first;
    const struct listed_file *b = second;
    if (a->is_folder != b->is_folder)
        return a->is_folder - b->is_folder;
    if (!a->is_folder && a->changed_at != b->changed_at)
        return a->changed_at < b->changed_at ? 1 : -1;
    bool is_up = strcmp(a->name, "..") == 0;
    return is_up || strcmp(b->name, "..") == 0 ? (is_up ? 1 : -1) : strcmp(a->name, b->name);
}

static void describe_folder(struct dialog *menu, const char *path, const char *problem)
{
    LOCAL_TEXT(whole) = realpath(path, NULL);
    const char *name = whole ? whole : path;
    const char *tail = name;
    while (text_width(tail) > MAX_FOLDER_SHOWN && strchr(tail + 1, '/'))
        tail = strchr(tail + 1, '/');
    menu->text =
        arena_adopt(&menu->arena, xasprintf("In %s%s%s%s", tail > name ? glyph(GLYPH_MORE) : "",
                                            tail, *problem ? ": " : "", problem));
}

static void read_folder(struct dialog *menu, const char *folder)
{
    struct file_list *list = menu->own;
    *list = (struct file_list){list->request, list->context, list->subject,
                               .folder = arena_text(&menu->arena, folder)};
    const char *path = *folder ? folder : ".";
    DIR *entries = opendir(path);
    describe_folder(menu, path, entries ? "" : strerror(errno));
    if (!entries)
        return;
    list->is_readable = true;
    for (const struct dirent *entry = NULL; (entry = readdir(entries));) {
        const char *name = entry->d_name;
        struct stat facts;
        if ((*name == '.' && strcmp(name, "..") != 0) || !utf8_is_printable(span_of(name)) ||
            fstatat(dirfd(entries), name, &facts, 0) != 0)
            continue;
        if (S_ISDIR(facts.st_mode) ||
            (S_ISREG(facts.st_mode) && has_ending(name, list->request->ending)))
            *ARENA_PUSH(&menu->arena, list->files, list->count) = (struct listed_file){
                arena_text(&menu->arena, name), S_ISDIR(facts.st_mode), facts.st_mtime};
    }
    closedir(entries);
    if (list->files)
        qsort(list->files, list->count, sizeof *list->files, compare_files);
}

/* False if there is none, or it is a folder. */
static bool find_file(struct listed_file *file, const struct file_list *list, const char *name)
{
    LOCAL_TEXT(path) = xasprintf("%s%s", list->folder, name);
    struct stat facts;
    bool exists = stat(path, &facts) == 0 && !S_ISDIR(facts.st_mode);
    *file = (struct listed_file){.name = name, .changed_at = exists ? facts.st_mtime : 0};
    return exists;
}

static void add_file(struct dialog *menu, const struct listed_file *file)
{
    const struct file_list *list = menu->own;
    const char *overwrite = list->request->overwrite;
    char date[24];
    struct tm local = clock_local(file->changed_at * SECOND);
    strftime(date, sizeof date, "%Y-%m-%d %H:%M", &local);
    LOCAL_TEXT(label) = xasprintf("%s%s", file->name, file->is_folder ? "/" : "");
    LOCAL_TEXT(note) = xasprintf("%s  %s", date, overwrite ? overwrite : "");
    dialog_add_item(menu, label, file->is_folder ? "" : note, 0)->leads_on = file->is_folder;
}

/* "main-hall-2026-12-21.ini", or with a number if that is taken. */
static char *suggested_name(const struct file_list *list)
{
    LOCAL_BUFFER(stem);
    for (const uint8_t *at = (const uint8_t *)list->subject; *at; at++) {
        if (byte_is_letter(*at) || byte_is_digit(*at) || *at >= 0x80)
            buffer_add_byte(&stem, byte_lower(*at));
        else if (stem.size > 0 && stem.data[stem.size - 1] != '-')
            buffer_add_byte(&stem, '-');
    }
    char date[16];
    struct tm today = clock_local(clock_to_wall(clock_now()));
    strftime(date, sizeof date, "%Y-%m-%d", &today);
    buffer_add_item(&stem, span_ends(buffer_span(&stem), span_of("-")) ? "" : "-", date);
    char *name = xasprintf("%s%s", buffer_text(&stem), list->request->ending);
    struct listed_file taken;
    for (unsigned number = 2; find_file(&taken, list, name); number++) {
        free(name);
        name = xasprintf("%s-%u%s", buffer_text(&stem), number, list->request->ending);
    }
    return name;
}

/* The name that was typed stands first, so that Enter never takes a longer one in its place. */
static void fill(struct dialog *menu)
{
    const struct file_list *list = menu->own;
    const struct file_request *request = list->request;
    const char *typed = paths_base_name(menu->field.text);
    menu->search_from = (size_t)(typed - menu->field.text);
    LOCAL_TEXT(typed_folder) = xstrndup(menu->field.text, menu->search_from);
    LOCAL_TEXT(folder) = words_expand_home(typed_folder);
    if (!list->folder || strcmp(list->folder, folder) != 0)
        read_folder(menu, folder);

    struct listed_file first;
    /* While the ending is being typed, the rest of it is added. */
    const char *dot = strrchr(typed, '.');
    size_t kept =
        dot && span_starts(span_of(request->ending), span_of(dot), true) ? strlen(dot) : 0;
    bool is_whole = find_file(&first, list, typed) || strcmp(typed, "..") == 0;
    LOCAL_TEXT(name) = *typed ? xasprintf("%s%s", typed, is_whole ? "" : request->ending + kept)
                              : suggested_name(list);
    if (find_file(&first, list, name))
        add_file(menu, &first);
    else if (request->overwrite && list->is_readable && !is_whole)
        dialog_add_item(menu, name, *typed ? "new file" : "new file; Tab edits the name", 0);
    for (size_t i = 0; i < list->count; i++) {
        if (list->files[i].is_folder || strcmp(list->files[i].name, name) != 0)
            add_file(menu, &list->files[i]);
    }
}

static void on_pick(const struct dialog *menu)
{
    struct shell *shell = menu->context;
    const struct file_list *list = menu->own;
    if (!menu->is_accepted)
        return;
    const char *name = menu->items[menu->selected].label;
    /* A name must not pass for an option, or for a home folder. */
    bool is_misleading = strchr("-~", *list->folder ? *list->folder : *name);
    LOCAL_TEXT(path) = xasprintf("%s%s%s", is_misleading ? "./" : "", list->folder, name);
    text_copy(shell->last_folder.text, menu->search_from + 1, menu->field.text);
    list->request->done(list->context, path);
}

struct dialog *file_list_open(struct shell *shell, const struct file_request *request,
                              void *context, const char *subject)
{
    struct dialog *menu = dialog_open(shell, DIALOG_MENU, request->title, "", on_pick, shell);
    struct file_list *list = menu->own = arena_array(&menu->arena, 1, sizeof *list);
    const char *profile = shell->view->source.selection->profile;
    if (!*subject)
        subject = profile ? profile : shell->projector->connection->model->id;
    *list = (struct file_list){request, context, .subject = arena_text(&menu->arena, subject)};
    menu->field = shell->last_folder;
    menu->most_items = MIN_ROWS;
    dialog_fill_with(menu, fill,
                     request->overwrite ? "Type another name or path, or pick one"
                                        : "Type to search, or a path");
    return menu;
}
