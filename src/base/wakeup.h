/* What a thread that waits in poll() needs: its start, descriptors that never block, and a pipe
 * through which another thread or a signal handler wakes it. */
#pragma once

#include <pthread.h>

#ifdef __linux__
#define WAKEUP_DESCRIPTORS 1
#else
#define WAKEUP_DESCRIPTORS 2
#endif

struct wakeup {
    int read_fd; /* poll this for POLLIN */
    int write_fd;
};

/* Calls fatal_exit() when the process has hardly any descriptors left. */
void wakeup_open(struct wakeup *wakeup);
/* Never blocks, and is safe in a signal handler. */
void wakeup_signal(const struct wakeup *wakeup);
void wakeup_drain(const struct wakeup *wakeup);
void wakeup_close(struct wakeup *wakeup);

/* Makes `fd` non-blocking and keeps it from child processes. */
void descriptor_prepare(int fd);
/* Starts a thread that takes no signals, so that they all reach the main one. Calls
 * fatal_exit() on failure. */
pthread_t thread_start(void *(*run)(void *), void *context);
