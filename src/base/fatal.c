#include "base/fatal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void (*_Atomic current_cleanup)(void);

void fatal_set_cleanup(void (*cleanup)(void))
{
    current_cleanup = cleanup;
}

void fatal_exit(const char *task, int cause)
{
    void (*cleanup)(void) = current_cleanup;
    if (cleanup)
        cleanup();
    fprintf(stderr, "projcon: cannot %s: %s%s\n", task, strerror(cause),
            cause == EMFILE   ? "; see 'ulimit -n'"
            : cause == EAGAIN ? "; too many threads, or too little memory"
                              : "");
    /* Not exit(): other threads are still using what it would tear down. */
    _exit(FATAL_STATUS);
}
