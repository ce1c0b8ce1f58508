#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

/* Arrays double, so one is full when its count is zero or a power of two. */
static bool is_full(size_t count)
{
    return (count & (count - 1)) == 0;
}

void *arena_adopt(struct arena *arena, void *memory)
{
    if (is_full(arena->count))
        arena->blocks = xreallocarray(arena->blocks, arena->count * 2 + 1, sizeof(void *));
    arena->blocks[arena->count++] = memory;
    return memory;
}

void *arena_array(struct arena *arena, size_t count, size_t size)
{
    return arena_adopt(arena, xcalloc(count, size));
}

const char *arena_text(struct arena *arena, const char *text)
{
    return arena_adopt(arena, xstrdup(text));
}

struct span arena_span(struct arena *arena, struct span bytes)
{
    uint8_t *copy = arena_array(arena, bytes.size + 1, 1);
    if (bytes.size > 0)
        memcpy(copy, bytes.data, bytes.size);
    return (struct span){copy, bytes.size};
}

void *arena_grow(struct arena *arena, void *items, size_t count, size_t size)
{
    if (!is_full(count))
        return items;
    void *larger = arena_array(arena, count ? count * 2 : 1, size);
    if (count > 0)
        memcpy(larger, items, count * size);
    return larger;
}

void arena_free(struct arena *arena)
{
    for (size_t i = 0; i < arena->count; i++)
        free(arena->blocks[i]);
    free(arena->blocks);
    *arena = (struct arena){0};
}
