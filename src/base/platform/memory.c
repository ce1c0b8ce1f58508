#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/platform.h"

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>

enum {
    MAX_MMAP_THRESHOLD = 32 * 1024 * 1024
};

void platform_expect_allocations(size_t size)
{
    /* All threads share the main heap, which grows by this block and keeps it once it is freed. */
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, MAX_MMAP_THRESHOLD);
    mallopt(M_TRIM_THRESHOLD, 2 * MAX_MMAP_THRESHOLD);
    char *block = malloc(size);
    if (block)
        madvise(block - (uintptr_t)block % (uintptr_t)sysconf(_SC_PAGESIZE), size, MADV_HUGEPAGE);
    free(block);
}
#else
void platform_expect_allocations(size_t size)
{
    (void)size;
}
#endif
