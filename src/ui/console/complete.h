/* Tab completion of frames, commands, options, controls, values and files. */
#ifndef UI_CONSOLE_COMPLETE_H
#define UI_CONSOLE_COMPLETE_H

#include "base/arena.h"
#include "ui/screen.h"

struct candidates {
    struct candidate_word {
        const char *text;
        const char *meaning;
        bool is_open; /* more follows, with no space */
    } * items;
    size_t count;
    struct arena arena;
};

/* Hooks into readline, which then puts the matches to show in the app's console. */
void complete_install(struct app *app);
void candidates_clear(struct candidates *candidates);

#endif
