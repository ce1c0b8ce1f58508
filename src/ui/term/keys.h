/* Reads whole keys, clicks and pastes from the terminal. No part of an escape sequence or of a
 * paste ever comes out as a typed character. */
#pragma once

#include <stdbool.h>

#include "base/clock.h"

#define K_CONTROL(letter) ((letter)&0x1F)
#define K_FUNCTION(number) (K_F1 + (number)-1)

/* A character stands for itself. */
enum {
    K_NONE = 0,
    K_TAB = '\t',
    K_ENTER = '\r',
    K_ESCAPE = 0x1B,
    K_BACKSPACE = 0x7F,
    K_UP = 0x110000,
    K_DOWN,
    K_LEFT,
    K_RIGHT,
    K_HOME,
    K_END,
    K_PAGE_UP,
    K_PAGE_DOWN,
    K_DELETE,
    K_BACK_TAB,
    K_F1,
    K_F10 = K_F1 + 9,
    K_F12 = K_F1 + 11,
    K_CLICK,
    K_DRAG, /* the mouse has moved with a button down */
    K_RELEASE,
    K_WHEEL_UP,
    K_WHEEL_DOWN,
    K_PASTE,
    K_OTHER, /* such as Alt-B: it means something to readline alone */
};

struct key {
    int code;
    int x; /* of the mouse */
    int y;
    const char *text; /* the bytes for readline, or what was pasted; valid until the next key */
};

void keys_open(void);
void keys_close(void);
/* False when none is waiting. With `detects_pasted_lines`, an Enter with more text already
 * waiting starts a paste: not every terminal marks one. */
bool keys_next(struct key *key, bool detects_pasted_lines);
/* For the key that keys_next() has just given. If more text came with it than a person could have
 * typed, returns true, and all of it comes out later as one paste. */
bool keys_take_as_paste(const struct key *key);
/* Whether anything was read since the last call, even just a part of a paste. */
bool keys_have_come(void);
/* When to call keys_next() even without input. */
usec keys_deadline(void);

bool key_is_printable(int code);
bool key_is_function(int code);
/* "F1", "Ctrl-O", "u". Returns `out`. */
const char *key_label(int code, char *out, size_t capacity);
#define KEY_LABEL(code) key_label(code, (char[16]){0}, 16)
