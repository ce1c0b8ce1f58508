#include "base/platform.h"

#ifdef __linux__
#include <sys/eventfd.h>
#endif

int platform_event_descriptor(void)
{
#ifdef __linux__
    return eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
#else
    return -1;
#endif
}
