/* Allocation that cannot fail: out of memory aborts. The caller frees what these return. */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define VPRINTF_LIKE(format_index) __attribute__((format(printf, format_index, 0)))

__attribute__((returns_nonnull)) void *xcalloc(size_t count, size_t size);
/* Not zeroed, so a part that is never used costs no pages. */
__attribute__((returns_nonnull)) void *xalloc_unset(size_t size);
__attribute__((returns_nonnull)) void *xreallocarray(void *items, size_t count, size_t size);
__attribute__((returns_nonnull)) char *xstrdup(const char *text);
__attribute__((returns_nonnull)) char *xstrndup(const char *text, size_t length);
__attribute__((returns_nonnull)) char *xasprintf(const char *format, ...) PRINTF_LIKE(1);

/* Zeroes a secret. Unlike memset(), it is not optimised away before a free() or a return. */
void memory_wipe(void *memory, size_t size);

/* Declares a text that is freed when its block ends: `LOCAL_TEXT(path) = xstrdup(...);`. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define LOCAL_TEXT(name) __attribute__((cleanup(free_text))) char *name
void free_text(char *const *text);

/* Declares a pointer to an unset value that is freed when its block ends. It is for a large and
 * mostly empty value on the path of every frame: on the stack, that would cost each of a site's
 * threads pages of its own. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define LOCAL_LARGE(type, name) \
    __attribute__((cleanup(free_large))) type *const name = xalloc_unset(sizeof(type))
/* NOLINTEND(bugprone-macro-parentheses) */
void free_large(const void *pointer_address);
