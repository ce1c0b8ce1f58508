/* Many small allocations that end together. Start with {0}. */
#pragma once

#include "base/span.h"

struct arena {
    void **blocks;
    size_t count;
};

/* Zeroed. */
void *arena_array(struct arena *arena, size_t count, size_t size);
/* Takes over memory from malloc and returns it. */
void *arena_adopt(struct arena *arena, void *memory);
const char *arena_text(struct arena *arena, const char *text);
struct span arena_span(struct arena *arena, struct span bytes);
/* Returns `items`, or a larger copy, with room for one more after its `count`. */
void *arena_grow(struct arena *arena, void *items, size_t count, size_t size);
void arena_free(struct arena *arena);

/* Appends to an array that only this macro has filled, and gives the new, zeroed item's address. */
#define ARENA_PUSH(arena, items, count) \
    ((items) = arena_grow(arena, items, count, sizeof(__typeof__(*(items)))), &(items)[(count)++])
