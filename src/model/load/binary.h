/* What only a binary model's file has: layouts, patterns in hex, and binary values. */
#pragma once

#include "model/load/reader.h"

/* binary_frames.c */

/* Whether [frames] has a length. */
bool binary_is_chosen(struct loader *loader);
/* The whole of [frames], apart from its errors. */
void binary_load_frames(const struct reader *reader);

/* binary_syntax.c */

/* Appends hex such as "20 A? ??*3" to `bytes`, and the bits that it gives to `mask`. */
void binary_read_hex(struct loader *loader, const struct ini_entry *entry, const char *text,
                     struct buffer *bytes, struct buffer *mask);
/* Hex without any ?, kept for the model's life. */
struct span binary_bytes(struct loader *loader, const struct ini_entry *entry, const char *text);
/* Gives each token its size, and checks the pattern against the layout of its side. */
void binary_settle_pattern(struct loader *loader, const struct ini_entry *entry,
                           enum wire_side side, struct pattern *pattern);

/* binary_values.c */

/* Hex as a value's code: "01 0a" becomes "010A". */
struct wire_code binary_code(struct loader *loader, const struct ini_entry *entry,
                             const char *text);
/* Reads one such as "u16le" or "u32le / 3600". */
bool binary_read_shape(struct number_shape *shape, char *text);
/* The keys `width` and `mask`, and the checks of a control whose other values are loaded. */
void binary_load_values(const struct reader *reader, struct control *control);
/* The `sim` key of a reading or a step, which holds a value and not its code. */
bool binary_read_sim_value(struct value *value, const struct control *control, const char *text);
