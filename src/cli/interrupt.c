#include "cli/interrupt.h"

#include <signal.h>

#include "base/alloc.h"
#include "base/wakeup.h"
#include "cli/password_echo.h"

static struct {
    struct wakeup cancel;
    volatile sig_atomic_t was_signalled;
    volatile sig_atomic_t was_typed;
    volatile sig_atomic_t is_finished;
} interrupt = {.cancel = {-1, -1}};

/* kill() and its kin give SI_USER, SI_QUEUE or a code below 1. */
static bool is_from_terminal(const siginfo_t *info)
{
    return info->si_code > 0 && info->si_code != SI_USER && info->si_code != SI_QUEUE;
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    (void)context;
    password_echo_abandon();
    interrupt.was_signalled = 1;
    if (number == SIGINT && is_from_terminal(info))
        interrupt.was_typed = 1;
    if (interrupt.is_finished)
        interrupt_finish();
    interrupt_cancel();
}

void interrupt_catch(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    wakeup_open(&interrupt.cancel);
    struct sigaction action = {.sa_sigaction = on_signal,
                               .sa_flags = (int)(SA_SIGINFO | SA_RESETHAND)};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction before;
        /* Under nohup, a hang-up stays ignored. */
        if (sigaction(signals[i], NULL, &before) == 0 &&
            (before.sa_handler != SIG_IGN || signals[i] != SIGHUP))
            sigaction(signals[i], &action, NULL);
    }
}

int interrupt_descriptor(void)
{
    return interrupt.cancel.read_fd;
}

void interrupt_cancel(void)
{
    wakeup_signal(&interrupt.cancel);
}

bool interrupt_was_signalled(void)
{
    return interrupt.was_signalled;
}

void interrupt_finish(void)
{
    interrupt.is_finished = 1;
    /* The first signal has put the default action back. */
    if (interrupt.was_typed)
        raise(SIGINT);
}
