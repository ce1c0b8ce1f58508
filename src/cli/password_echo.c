#include "cli/password_echo.h"

#include <errno.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/wakeup.h"

/* SIGINT, SIGTERM and SIGHUP cancel the command, and their handler calls password_echo_abandon().
 */
static const int signals[] = {SIGTSTP, SIGCONT, SIGQUIT, SIGALRM,  SIGUSR1,
                              SIGUSR2, SIGXCPU, SIGABRT, SIGVTALRM};

static struct {
    struct wakeup due;
    struct sigaction before[COUNT_OF(signals)];
    volatile sig_atomic_t is_hidden;
    tcflag_t shown_modes;
} echo;

static tcflag_t hidden_modes(void)
{
    return echo.shown_modes & ~(tcflag_t)ECHO;
}

static void restore_echo(bool drops_input)
{
    if (!echo.is_hidden)
        return;
    /* Ctrl-Z also stops a script that runs us, so we may be in the background by now. That must not
     * stop us here, and modes that the shell has set meanwhile must stay. */
    sigset_t all;
    sigset_t before;
    struct termios modes;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    if (tcgetattr(STDIN_FILENO, &modes) == 0 && modes.c_lflag == hidden_modes()) {
        modes.c_lflag = echo.shown_modes;
        if (drops_input)
            tcflush(STDIN_FILENO, TCIFLUSH);
        tcsetattr(STDIN_FILENO, TCSANOW, &modes);
    }
    echo.is_hidden = 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void password_echo_abandon(void)
{
    int saved = errno;
    restore_echo(true);
    errno = saved;
}

static void on_signal(int number)
{
    int saved = errno;
    if (number != SIGCONT) {
        struct sigaction ours;
        password_echo_abandon();
        sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, &ours);
        raise(number);
        sigaction(number, &ours, NULL);
    }
    wakeup_signal(&echo.due);
    errno = saved;
}

int password_echo_begin(void)
{
    wakeup_open(&echo.due);
    wakeup_signal(&echo.due);
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_NODEFER};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        sigaction(signals[i], NULL, &echo.before[i]);
        if (echo.before[i].sa_handler == SIG_DFL)
            sigaction(signals[i], &action, NULL);
    }
    return echo.due.read_fd;
}

bool password_echo_hide(void)
{
    /* In the background, tcdrain() stops us until `fg`. Modes read before that would be those of
     * the shell's line editor. */
    if (tcdrain(STDIN_FILENO) != 0)
        return false;
    sigset_t all;
    sigset_t before;
    struct termios modes;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    wakeup_drain(&echo.due);
    bool ok = tcgetattr(STDIN_FILENO, &modes) == 0;
    if (ok) {
        /* SIGSTOP cannot be caught, and leaves the echo off. */
        echo.shown_modes = echo.is_hidden ? echo.shown_modes : modes.c_lflag;
        echo.is_hidden = 1;
        modes.c_lflag = hidden_modes();
        ok = tcsetattr(STDIN_FILENO, TCSANOW, &modes) == 0;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return ok;
}

void password_echo_end(void)
{
    restore_echo(false);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaction(signals[i], &echo.before[i], NULL);
    wakeup_close(&echo.due);
}
