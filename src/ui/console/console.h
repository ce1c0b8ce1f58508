/* The console's line: what is typed or pasted there, and what becomes of it. Its commands act on
 * the whole program, so unlike the other panes it works on the shell. */
#pragma once

#include "ui/console/complete.h"
#include "ui/panes/pane.h"

struct console {
    struct buffer queue;        /* lines that wait their turn, each with its newline */
    struct suggestions matches; /* shown until the next key */
    struct buffer held;         /* a line that was held back, until the next key */
    bool was_used;
    bool has_typed_command; /* so the user knows about the colon */
};

extern const struct pane_ops console_pane_ops;

/* Starts readline, with the console of the shell's view. Call it before ncurses starts. */
void console_open(struct shell *shell);

/* False for a key that is not for the line. */
bool console_take_key(struct pane *pane, const struct key *key);
void console_paste(struct shell *shell, const char *text);
/* Empties the line. False if it already was. */
bool console_interrupt(struct shell *shell);
/* As the focus leaves: drops a line that was held back, and its warning. */
void console_leave(struct shell *shell);
/* Runs the next waiting line, once the one before is over. */
void console_advance(struct shell *shell);
size_t console_queue_length(const struct shell *shell);
/* Runs a line whose turn has come. shell_run_line() waits for that. */
void console_run_now(struct shell *shell, const char *line);
/* The bytes that a typed frame stands for, with its terminator. */
bool console_frame_of(struct frame *frame, const struct shell *shell, const char *text,
                      struct error *error);
/* Sends a typed frame with its terminator, or exactly the bytes that are given in hex. */
bool console_send(struct shell *shell, const char *text, bool is_hex, struct error *error);
/* Goes to the console and types a colon. */
void console_start_command(struct shell *shell);

/* In console_draw.c. It draws on the last row inside the trace's box. */
void console_draw(struct pane *pane, struct rect box);
