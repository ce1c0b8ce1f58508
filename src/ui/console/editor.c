#include "ui/console/editor.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

#include "base/fatal.h"
#include "base/paths.h"

enum {
    HISTORY_LINES = 1000,
    HISTORY_MODE = S_IRUSR | S_IWUSR,
};

static struct {
    editor_handler *handler;
    void *context;
    struct span input;
    char *model_id;     /* whose history is in use; NULL before the first */
    char *history_path; /* NULL where it cannot be kept */
    FILE *dev_null;
} editor;

static int has_input(void)
{
    return editor.input.size > 0;
}

static int take_input(FILE *stream)
{
    (void)stream;
    /* A command that wants another key at once is aborted rather than waited for. */
    int byte = has_input() ? editor.input.data[0] : K_CONTROL('G');
    editor.input = span_after(editor.input, 1);
    return byte;
}

static void draw_nothing(void)
{
}

static void on_line(char *line)
{
    editor.handler(editor.context, line);
    if (line) {
        /* It may have been a password. */
        memory_wipe(rl_line_buffer, strlen(rl_line_buffer));
        memory_wipe(line, strlen(line));
    }
    free(line);
}

/* Makes the file if need be, and for its owner alone even if it was there. */
static bool make_private_file(const char *path)
{
    struct error unused;
    struct stat status;
    if (!paths_make_parents(path, &unused))
        return false;
    int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, HISTORY_MODE);
    if (fd < 0)
        return false;
    bool ok = fstat(fd, &status) == 0 && S_ISREG(status.st_mode) &&
              ((status.st_mode & (S_IRWXG | S_IRWXO)) == 0 || fchmod(fd, HISTORY_MODE) == 0);
    close(fd);
    return ok;
}

/* False where it cannot be kept. */
static bool add_history_file(const char *path)
{
    if (!path || !make_private_file(path))
        return false;
    history_truncate_file(path, HISTORY_LINES);
    read_history(path);
    return true;
}

void editor_use_history(const char *model_id)
{
    if (editor.model_id && strcmp(editor.model_id, model_id) == 0)
        return;
    /* Release 1.0 had one file for all models. Its lines come first, and none is added to it. */
    LOCAL_TEXT(shared) = paths_state("history");
    LOCAL_TEXT(name) = xasprintf("history-%s", model_id);
    LOCAL_TEXT(path) = paths_state(name);
    clear_history();
    if (shared && paths_exists(shared))
        add_history_file(shared);
    free(editor.model_id);
    free(editor.history_path);
    editor.model_id = xstrdup(model_id);
    editor.history_path = add_history_file(path) ? xstrdup(path) : NULL;
    using_history();
}

static void bind_defaults(void)
{
    Keymap maps[] = {emacs_standard_keymap, vi_insertion_keymap, vi_movement_keymap};
    rl_variable_bind("completion-ignore-case", "on");
    rl_variable_bind("show-all-if-ambiguous", "on");
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        rl_bind_keyseq_in_map("\\e[3~", rl_delete, maps[i]);
        /* Swallows any other sequence, whose tail would otherwise be typed. */
        rl_bind_keyseq_in_map("\\e[", rl_skip_csi_sequence, maps[i]);
        rl_bind_keyseq_in_map("\\e[A", rl_get_previous_history, maps[i]);
        rl_bind_keyseq_in_map("\\e[B", rl_get_next_history, maps[i]);
        rl_bind_keyseq_in_map("\\e[C", rl_forward_char, maps[i]);
        rl_bind_keyseq_in_map("\\e[D", rl_backward_char, maps[i]);
        rl_bind_keyseq_in_map("\\e[H", rl_beg_of_line, maps[i]);
        rl_bind_keyseq_in_map("\\e[F", rl_end_of_line, maps[i]);
    }
}

void editor_open(editor_handler *handler, void *context)
{
    editor.handler = handler;
    editor.context = context;
    editor.input = span_of("");
    editor.dev_null = fopen("/dev/null", "r+e");
    if (!editor.dev_null)
        fatal_exit("open /dev/null", errno);
    rl_readline_name = PACKAGE_NAME;
    rl_instream = rl_outstream = editor.dev_null;
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_getc_function = take_input;
    rl_input_available_hook = has_input;
    rl_redisplay_function = draw_nothing;
    bind_defaults();
    stifle_history(HISTORY_LINES);
    rl_callback_handler_install("> ", on_line);
    rl_variable_bind("bell-style", "none");
    rl_variable_bind("blink-matching-paren", "off");
}

void editor_close(void)
{
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_callback_handler_remove();
    clear_history();
    free(editor.model_id);
    free(editor.history_path);
    fclose(editor.dev_null);
    /* A site opens one console after another. */
    memset(&editor, 0, sizeof editor);
}

void editor_feed(const char *bytes)
{
    for (editor.input = span_of(bytes); has_input();)
        rl_callback_read_char();
}

void editor_insert(const char *text)
{
    rl_insert_text(text);
}

void editor_clear(void)
{
    rl_free_line_state();
    rl_callback_sigcleanup();
    /* Starting anew also leaves a search, a count and a place in the history. */
    rl_callback_handler_remove();
    rl_callback_handler_install("> ", on_line);
}

void editor_remember(const char *line)
{
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (last && strcmp(last->line, line) == 0)
        return;
    add_history(line);
    if (editor.history_path)
        append_history(1, editor.history_path);
}

const char *editor_prompt(void)
{
    return rl_display_prompt ? rl_display_prompt : "";
}

const char *editor_line(void)
{
    return rl_line_buffer;
}

size_t editor_point(void)
{
    return (size_t)rl_point;
}

bool editor_wants_escape(void)
{
    return rl_editing_mode == 0 || RL_ISSTATE(RL_STATE_ISEARCH | RL_STATE_NSEARCH);
}
