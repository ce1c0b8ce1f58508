#include "base/platform.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

void platform_map_large_blocks(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 30 * 1024);
#endif
}
