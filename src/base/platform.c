#include "base/platform.h"

#include <stdlib.h>

char *platform_program_path(void)
{
    return realpath("/proc/self/exe", NULL);
}
