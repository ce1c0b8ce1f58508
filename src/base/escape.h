/* Bytes as text and back. Each function that takes a buffer appends to it. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

/* Printable ASCII that unescape() turns back into the same bytes: `00QQ+12\r`. */
void escape_bytes(struct buffer *out, struct span bytes);
/* `30 30 21 0D`. */
void escape_hex(struct buffer *out, struct span bytes);
/* For people: keeps printable UTF-8 and writes every other byte as an escape. */
void escape_unprintable(struct buffer *out, struct span text);
/* The same into an array, cutting what does not fit. NULL counts as empty. */
void escape_copy(char *out, size_t capacity, const char *text);

/* Reads \r \n \t \e \0 \\ \xHH, and names such as <CR>, <LF>, <STX> and <ESC>. */
bool unescape(struct buffer *out, const char *text, struct error *error);
/* Reads pairs of hex digits, with or without spaces, commas and marks: 0x0D, \x0D, $0D, %0D, 0Dh.
 */
bool unescape_hex(struct buffer *out, const char *text, struct error *error);
/* The length of the name, such as <CR>, that `text` starts with, or 0. */
size_t unescape_name(struct span text, uint8_t *byte);
/* The same for two hex digits. */
size_t unescape_hex_pair(struct span text, uint8_t *byte);
