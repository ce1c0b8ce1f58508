/* The console's line editor: GNU readline, fed with keys by us and never touching the terminal.
 * There is only one, since readline's state is global. */
#pragma once

#include "ui/term/keys.h"

/* `line` is NULL for Ctrl-D on an empty line. */
typedef void editor_handler(void *context, const char *line);

/* Reads ~/.inputrc. Call it before ncurses starts. */
void editor_open(editor_handler *handler, void *context);
void editor_close(void);

void editor_feed(const char *bytes);
void editor_insert(const char *text);
void editor_clear(void);
/* Changes to that model's history, unless it is in use. Not for a handler to call. */
void editor_use_history(const char *model_id);
/* Adds the line to the history, and to its file at once. */
void editor_remember(const char *line);

const char *editor_prompt(void);
const char *editor_line(void);
/* The cursor, in bytes. */
size_t editor_point(void);
/* Whether a lone Esc means something now: in vi mode, or during a search. */
bool editor_wants_escape(void);
