/* The console's line: what is typed or pasted there, and what becomes of it. */
#ifndef UI_CONSOLE_CONSOLE_H
#define UI_CONSOLE_CONSOLE_H

#include "base/error.h"
#include "ui/console/complete.h"
#include "ui/screen.h"

struct console {
    struct buffer queue;        /* lines that wait their turn, each with its newline */
    struct suggestions matches; /* shown until the next key */
    bool was_used;
};

void console_open(struct app *app);
void console_close(struct app *app);

/* False for a key that is not for the line. */
bool console_take_key(struct app *app, const struct key *key);
void console_paste(struct app *app, const char *text);
/* Empties the line. False if it already was. */
bool console_interrupt(struct app *app);
/* Runs the next waiting line, once the one before is over. */
void console_advance(struct app *app);
size_t console_queue_length(const struct app *app);
void console_drop_queue(struct app *app);
bool console_send(struct app *app, struct span bytes, struct error *error);
/* Goes to the console and types a colon. */
app_action console_start_command;

/* In console_draw.c. It draws on the last row inside the trace's box. */
void console_draw(struct app *app, struct rect box);

#endif
