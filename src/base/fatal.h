/* Ends the process when the system has no descriptor or thread left. */
#pragma once

/* The exit status of an interrupted command: something may have been written to the projector. */
enum {
    FATAL_STATUS = 3
};

/* Prints "cannot `task`" and the errno `cause`, and ends the process. Any thread may call it. */
_Noreturn void fatal_exit(const char *task, int cause);
/* `cleanup`, which may be NULL, restores the terminal before that message, on any thread. */
void fatal_set_cleanup(void (*cleanup)(void));
