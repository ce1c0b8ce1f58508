/* A short text being typed: a search, a number, a password. Start with {0}. */
#pragma once

#include "ui/term/draw.h"
#include "ui/term/keys.h"

struct text_field {
    char text[VALUE_TEXT_MAX];
};

/* Takes characters, a paste's first line, Backspace and Ctrl-U. False for any other key. */
bool field_edit(struct text_field *field, const struct key *key);
/* Shows its end, and the cursor there. */
void field_draw(const struct text_field *field, struct pen *pen, bool is_hidden);
