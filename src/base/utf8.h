/* Reading UTF-8 whatever the locale. */
#pragma once

#include "base/span.h"

/* The size of the well-formed character that `bytes` starts with, or 0. */
size_t utf8_decode(struct span bytes, uint32_t *character);
/* The same, but 0 too for a control character, or one that changes the direction of text. */
size_t utf8_printable_size(struct span bytes);
/* False for the later bytes of a character. */
bool utf8_starts_character(char byte);
/* In characters. */
size_t utf8_length(const char *text);
/* On a terminal. Outside a UTF-8 locale, each character counts as one. */
size_t utf8_columns(const char *text);
/* In bytes, up to the first that are not well formed. */
size_t utf8_valid_size(struct span bytes);
bool utf8_is_valid(struct span bytes);
bool utf8_is_printable(struct span bytes);
