/* Where a secret is in some bytes or text. All that masks a password asks here.
 *
 * A secret is the value of a model's control of the kind `secret`, or a network password. Three
 * things give one away, and each has a file in model/secret/: the request that it stands in, the
 * typed word before it, and being a copy of a secret that is known. */
#pragma once

#include "base/buffer.h"
#include "model/model.h"
#include "model/value_code.h"

/* in_request.c */

/* Overwrites with WIRE_MASK what follows a secret's exact code, as in 00PASS1234, up to the end of
 * that frame. True if there was one. It guesses nothing, so it suits replies. */
bool secret_mask_exact(const struct model *model, uint8_t *bytes, size_t size);
/* The same, and in a request that the model does not know, also what secret_find() finds. */
bool secret_mask(const struct model *model, uint8_t *bytes, size_t size);
/* Where a secret starts in a request, or would if more followed; else SPAN_NOT_FOUND. The request
 * may be written in hex or with escapes. Unless it is another known request, that is behind a
 * secret's code (00PASS1234), behind nearly that code (00PAS1234), or at digits that could be a
 * password (00PW1234). */
size_t secret_find(const struct model *model, struct span text);

/* in_words.c */

/* What else the words of a typed command may be. */
enum secret_context {
    SECRET_AMONG_NAMES, /* of files, rooms and people, so only `word=` and `--word` count */
    SECRET_AMONG_SETTINGS,
    SECRET_AMONG_BYTES,
};

/* Where a secret starts in a typed command, as in ":set pasword 1234"; else SPAN_NOT_FOUND.
 * `model` may be NULL. */
size_t secret_find_in_words(const struct model *model, const char *line,
                            enum secret_context context);
/* Masks the words of `secret` wherever `text` repeats them, as an error message may. */
void secret_mask_quoted(char *text, const char *secret);

/* echo.c */

/* How much of `secret` stands at the start of `bytes`, in any case: all of it, the part in which
 * `bytes` ends, or 0. */
size_t secret_echo_size(struct span bytes, struct span secret);
/* Appends `bytes`, with `mask` in place of each such echo. */
void secret_replace_echoes(struct buffer *out, struct span bytes, struct span secret,
                           const char *mask);
/* Overwrites the first exact copy of `secret`. Returns the offset behind it, or 0 for none. */
size_t secret_mask_copy(uint8_t *bytes, size_t size, struct span secret);
