/* Runs the built program in tmux, on a server of the test's own, and looks at its screen.
 * One runs at a time. Without tmux, the test is skipped. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#include "support/program.h"

struct window {
    int width;                /* 0 for 80 */
    int height;               /* 0 for 24 */
    const char *variables[3]; /* "NAME=VALUE" */
    const char *program;      /* NULL for projcon */
};

void screen_start(struct window window, const char *const *arguments);
#define SCREEN(...) screen_start((struct window){0}, ARGS(__VA_ARGS__))
/* Presses F10, agrees to cut short what is still being written, and fails unless the program ends
 * well and leaves the terminal as it was. */
void screen_quit(void);
/* Waits for the end, and fails unless it has that status and the terminal is as it was. */
void screen_await_exit(int status);
pid_t screen_pid(void);
/* Takes the terminal away. */
void screen_hang_up(void);

/* tmux's names for keys, such as "Enter" and "C-r"; any other word is typed. */
void screen_keys(const char *const *keys);
#define KEYS(...) screen_keys(ARGS(__VA_ARGS__))
/* Types the text, and then presses Enter. */
void screen_enter(const char *line);
/* With `is_marked`, as a terminal does that brackets a paste. */
void screen_paste(const char *text, bool is_marked);
/* Waits for the text, and clicks `offset` columns after its start. */
void screen_click(const char *text, int offset);
/* Likewise, but moves `distance` columns to the right before it lets go. */
void screen_drag(const char *text, int offset, int distance);
void screen_resize(int width, int height);

/* Returns the file that gets all that the program writes to its terminal from now on. */
const char *screen_record_output(void);

/* These texts stay valid until exit. */
const char *screen_text(void);
/* With the escape sequences of its colours. */
const char *screen_styled_text(void);
/* Each returns the screen once it is so. */
const char *screen_await(const char *part);
const char *screen_await_gone(const char *part);
/* Waits until one row holds both. */
const char *screen_await_row(const char *part, const char *other_part);
/* Waits until the file holds `part`, and returns all of it. */
const char *file_await(const char *path, const char *part);
