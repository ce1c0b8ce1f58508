/* A borrowed run of bytes, which may hold any of the 256 values. */
#ifndef BASE_SPAN_H
#define BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct span {
    const uint8_t *data;
    size_t size;
};

#define SPAN_NOT_FOUND SIZE_MAX

struct span span_of(const char *text);
/* Both stop at the end of `bytes`. */
struct span span_head(struct span bytes, size_t size);
struct span span_after(struct span bytes, size_t offset);

bool span_equal(struct span a, struct span b);
bool span_same(struct span a, struct span b, bool any_case);
bool span_starts(struct span bytes, struct span start, bool any_case);
bool span_ends(struct span bytes, struct span end);
bool span_has(struct span bytes, uint8_t byte);
size_t span_find(struct span bytes, struct span wanted, bool any_case);

/* ASCII alone, whatever the locale. */
bool byte_is_digit(uint8_t byte);
bool byte_is_letter(uint8_t byte);
bool byte_is_printable(uint8_t byte);
uint8_t byte_lower(uint8_t byte);
/* -1 for a byte that is no hex digit. */
int byte_hex_value(uint8_t byte);

#endif
