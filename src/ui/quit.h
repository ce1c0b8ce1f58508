/* Leaving the screen: asks first while something is being written, and afterwards prints what
 * would otherwise be lost with it. Start with {0}. */
#ifndef UI_QUIT_H
#define UI_QUIT_H

#include "base/buffer.h"
#include "ui/screen.h"

struct quit {
    struct buffer last_words;
    struct buffer undo_command; /* of the latest apply, for a shell */
};

/* Every key and command that quits comes here. */
void quit_request(struct app *app);
bool quit_is_asking(const struct app *app);
/* Keeps the question true, and quits once there is nothing left to ask about. */
void quit_check(struct app *app);

/* Keeps the lines to be printed, if the user is about to leave and so may not see them. */
void quit_keep_words(struct app *app, const char *lines);
/* `path` is the file with the values from before an apply. */
void quit_keep_undo(struct app *app, const char *path);
/* Call it once the shell has the terminal back. Frees everything. */
void quit_print(struct quit *quit);

#endif
