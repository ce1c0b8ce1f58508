#include "base/descriptors.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "base/fatal.h"

void descriptors_reserve_standard(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        /* A write-only stdin or a read-only stdout fails with EBADF, as a closed one does. */
        int mode = fd == STDIN_FILENO ? O_WRONLY : O_RDONLY;
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", mode) < 0)
            fatal_exit("open /dev/null", errno);
    }
}

size_t descriptors_count_spare(size_t enough)
{
    long limit = sysconf(_SC_OPEN_MAX);
    size_t spare = 0;
    /* From the top, where the free numbers are. */
    for (int fd = limit < 0 || limit > INT_MAX ? INT_MAX : (int)limit; spare < enough && fd > 0;)
        spare += fcntl(--fd, F_GETFD) < 0;
    return spare;
}

void descriptors_require_spare(void)
{
    enum {
        MIN_SPARE = 4 /* a port, a capture, a folder and a file in it */
    };
    if (descriptors_count_spare(MIN_SPARE) < MIN_SPARE)
        fatal_exit("go on", EMFILE);
}
