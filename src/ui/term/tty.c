#include "ui/term/tty.h"

#include <curses.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

#include "base/fatal.h"
#include "base/text.h"
#include "base/wakeup.h"

#define PASTE_MARKS_ON "\x1B[?2004h"
#define PASTE_MARKS_OFF "\x1B[?2004l"
#define DRAGS_ON "\x1B[?1002h\x1B[?1006h"
#define MOUSE_OFF "\x1B[?1006l\x1B[?1002l\x1B[?1000l"

static const int handled_signals[] = {SIGTERM, SIGHUP,  SIGINT,  SIGQUIT, SIGUSR1,
                                      SIGUSR2, SIGALRM, SIGTSTP, SIGCONT, SIGWINCH};
static const int crash_signals[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGXCPU};

static struct {
    SCREEN *screen;
    struct termios shell_modes;
    char reset_sequence[256]; /* for after a crash, which may have damaged ncurses */
    struct wakeup wakeup;
    struct sigaction handled_before[COUNT_OF(handled_signals)];
    struct sigaction crash_before[COUNT_OF(crash_signals)];
    bool is_released; /* the shell has the terminal */
    bool stops_group;
    volatile sig_atomic_t ending;
    volatile sig_atomic_t wants_stop;
    volatile sig_atomic_t was_continued;
} tty;

static void emit(const char *text)
{
    ssize_t written = write(STDOUT_FILENO, text, strlen(text));
    (void)written;
}

static void restore_without_curses(void)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &tty.shell_modes);
    emit(tty.reset_sequence);
}

static void on_crash_signal(int number)
{
    restore_without_curses();
    for (size_t i = 0; i < COUNT_OF(crash_signals); i++)
        sigaction(crash_signals[i], &tty.crash_before[i], NULL);
    raise(number);
}

static void on_handled_signal(int number)
{
    int saved = errno;
    if (number == SIGTSTP) {
        tty.wants_stop = 1;
    } else if (number == SIGCONT) {
        tty.was_continued = 1;
    } else if (number != SIGWINCH) {
        /* The same signal again: the main loop must be stuck writing to a stalled terminal. */
        if (tty.ending == number && number != SIGHUP) {
            tcsetattr(STDIN_FILENO, TCSANOW, &tty.shell_modes);
            _exit(128 + number);
        }
        tty.ending = number;
    }
    wakeup_signal(&tty.wakeup);
    errno = saved;
}

static const char *capability(const char *name)
{
    const char *text = tigetstr(name);
    return text && (intptr_t)text != -1 ? text : "";
}

bool tty_check(struct error *error)
{
    const char *name = getenv("TERM");
    int verdict = 0;
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return error_set(error, "the console needs a terminal");
    if (setupterm(NULL, STDOUT_FILENO, &verdict) != OK)
        return error_set(error, "the terminal type '%s' is unknown (try TERM=xterm)",
                         name ? name : "");
    bool can_move = *capability("cup") != '\0';
    del_curterm(cur_term);
    return can_move ||
           error_set(error, "a '%s' terminal cannot show the console (try TERM=xterm)", name);
}

static void prepare_reset_sequence(void)
{
    const char *names[] = {"sgr0", "rmkx", "cnorm", *capability("rmcup") ? "rmcup" : "clear"};
    text_copy(tty.reset_sequence, sizeof tty.reset_sequence, PASTE_MARKS_OFF MOUSE_OFF);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *text = capability(names[i]);
        size_t used = strlen(tty.reset_sequence);
        /* A "$<2>" at the end is a delay, not bytes to send. */
        text_format(tty.reset_sequence + used, sizeof tty.reset_sequence - used, "%.*s",
                    (int)strcspn(text, "$"), text);
    }
}

/* Before ncurses starts, so that it installs no handlers of its own. */
static void catch_signals(void)
{
    struct sigaction handled = {.sa_handler = on_handled_signal};
    struct sigaction fatal = {.sa_handler = on_crash_signal, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(handled_signals); i++)
        sigaction(handled_signals[i], &handled, &tty.handled_before[i]);
    for (size_t i = 0; i < COUNT_OF(crash_signals); i++)
        sigaction(crash_signals[i], &fatal, &tty.crash_before[i]);
}

/* refresh() comes first: it sends ncurses' own mouse mode, which would replace this one. */
static void report_drags_and_pastes(void)
{
    refresh();
    if (has_mouse())
        emit(DRAGS_ON);
    emit(PASTE_MARKS_ON);
}

void tty_open(void)
{
    tty.is_released = false;
    tcgetattr(STDIN_FILENO, &tty.shell_modes);
    wakeup_open(&tty.wakeup);
    catch_signals();
    tty.screen = newterm(NULL, stdout, stdin);
    if (!tty.screen)
        fatal_exit("open the screen", errno);
    prepare_reset_sequence();
    fatal_set_cleanup(restore_without_curses);
    raw();
    noecho();
    nonl();
    typeahead(-1);
    mousemask(BUTTON1_PRESSED | BUTTON4_PRESSED | BUTTON5_PRESSED, NULL);
    mouseinterval(0);
    report_drags_and_pastes();
}

static void release_terminal(void)
{
    if (tty.is_released)
        return;
    tty.is_released = true;
    emit(PASTE_MARKS_OFF MOUSE_OFF);
    /* Without an alternate screen, the shell's prompt would land among the panes. */
    if (!*capability("rmcup")) {
        erase();
        refresh();
    }
    endwin();
    /* What was typed for us must not run in the shell. */
    tcflush(STDIN_FILENO, TCIFLUSH);
}

void tty_close(void)
{
    release_terminal();
    fatal_set_cleanup(NULL);
    delscreen(tty.screen);
    for (size_t i = 0; i < COUNT_OF(handled_signals); i++)
        sigaction(handled_signals[i], &tty.handled_before[i], NULL);
    for (size_t i = 0; i < COUNT_OF(crash_signals); i++)
        sigaction(crash_signals[i], &tty.crash_before[i], NULL);
    wakeup_close(&tty.wakeup);
}

int tty_signal_descriptor(void)
{
    return tty.wakeup.read_fd;
}

void tty_repaint(void)
{
    struct winsize size = {0};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0)
        resize_term(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
}

static void stop(void)
{
    struct sigaction ours;
    release_terminal();
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, &ours);
    kill(tty.stops_group ? 0 : getpid(), SIGTSTP);
    sigaction(SIGTSTP, &ours, NULL);
    tty.stops_group = false;
}

void tty_suspend(void)
{
    /* The whole group, or a script that started us would keep the shell waiting. */
    tty.stops_group = true;
    on_handled_signal(SIGTSTP);
}

int tty_take_signals(void)
{
    wakeup_drain(&tty.wakeup);
    if (tty.wants_stop && !tty.ending) {
        tty.wants_stop = 0;
        stop();
    }
    /* One that was stopped and is now being ended must not take the terminal back first. */
    if (tty.ending)
        return tty.ending;
    if (tty.was_continued || tty.is_released) {
        tty.was_continued = 0;
        tty.is_released = false;
        reset_prog_mode();
        report_drags_and_pastes();
    }
    tty_repaint();
    return 0;
}
