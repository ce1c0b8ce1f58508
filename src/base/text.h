/* Words and numbers as people type them. */
#pragma once

#include "base/alloc.h"
#include "base/span.h"

/* Both cut what does not fit, between characters. */
void text_copy(char *out, size_t capacity, const char *text);
void text_format(char *out, size_t capacity, const char *format, ...) PRINTF_LIKE(3);

/* "s" unless `count` is 1. */
const char *text_plural(size_t count);
/* Trims in place, no-break spaces included, and returns the new start. */
char *text_trim(char *text);
/* Cuts the next trimmed item off `*rest`, in place. NULL when none is left. */
char *text_next_item(char **rest, char separator);
/* What follows `word` and a space at the start of `text`, in any case, or NULL. */
const char *text_after_word(const char *text, const char *word);

/* Equal apart from letter case, spaces, hyphens and underscores: "Computer 1" and "computer1".
 * A number keeps them: "1-5" is not "15", and "-5" is not "5". */
bool text_alike(const char *a, const char *b);
/* The same for texts that are alike. It speeds up a search among hundreds of names. */
uint32_t text_alike_hash(const char *text);
/* Where `start` begins a word of `text`, in any case and with a hyphen for a space; or NULL. */
const char *text_find_word(const char *text, const char *start);
/* `?` stands for any one byte and `*` for any run. */
bool text_glob(struct span pattern, struct span text, bool any_case);

/* A whole decimal number. Takes a plus sign and a typographic minus. */
bool text_to_long(const char *text, long *number);
/* yes, no, on, off, true, false, 1 or 0. */
bool text_to_bool(const char *text, bool *truth);

/* Finds what a mistyped word was meant to be: offer each candidate, then read `best`. */
struct nearest {
    const char *best; /* NULL while nothing is close */
    size_t distance;
};
/* True when `candidate` became the best. */
bool nearest_offer(struct nearest *nearest, const char *typed, const char *candidate);
/* "; did you mean 'x'?", or "" when nothing is close. Returns `out`. */
const char *nearest_hint(const struct nearest *nearest, char *out, size_t capacity);
#define NEAREST_HINT(nearest) nearest_hint(nearest, (char[96]){0}, 96)
