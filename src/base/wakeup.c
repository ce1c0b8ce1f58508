#include "base/wakeup.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/descriptors.h"
#include "base/fatal.h"
#include "base/platform.h"

/* The C libraries' own sizes run from 128 KiB, which leaves little room, to 8 MiB, at which
 * each of a site's threads would need a page table of its own. */
#define STACK_SIZE ((size_t)512 * 1024)

void descriptor_prepare(int fd)
{
    fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
    fcntl(fd, F_SETFD, FD_CLOEXEC);
}

void wakeup_open(struct wakeup *wakeup)
{
    int event = platform_event_descriptor();
    int ends[2] = {event, event};
    if (event < 0) {
        if (pipe(ends) != 0)
            fatal_exit("make a pipe", errno);
        descriptor_prepare(ends[0]);
        descriptor_prepare(ends[1]);
    }
    *wakeup = (struct wakeup){ends[0], ends[1]};
    descriptors_require_spare();
}

void wakeup_signal(const struct wakeup *wakeup)
{
    int saved = errno;
    const uint64_t one = 1; /* an event takes nothing shorter */
    /* A full pipe already wakes the reader. */
    while (write(wakeup->write_fd, &one, sizeof one) < 0 && errno == EINTR)
        continue;
    errno = saved;
}

void wakeup_drain(const struct wakeup *wakeup)
{
    char bytes[256];
    while (read(wakeup->read_fd, bytes, sizeof bytes) == (ssize_t)sizeof bytes)
        continue;
}

void wakeup_close(struct wakeup *wakeup)
{
    close(wakeup->read_fd);
    if (wakeup->write_fd != wakeup->read_fd)
        close(wakeup->write_fd);
    *wakeup = (struct wakeup){-1, -1};
}

pthread_t thread_start(void *(*run)(void *), void *context)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    /* A crash must still reach the handler that restores the terminal. */
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        sigdelset(&blocked, crashes[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    int cause = pthread_create(&thread, &attributes, run, context);
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (cause != 0)
        fatal_exit("start a thread", cause);
    return thread;
}
