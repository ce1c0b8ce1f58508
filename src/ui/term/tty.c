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

static const int gentle_signals[] = {SIGTERM, SIGHUP,  SIGINT,  SIGQUIT, SIGUSR1,
                                     SIGUSR2, SIGALRM, SIGTSTP, SIGCONT, SIGWINCH};
static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGXCPU};

static struct {
    SCREEN *screen;
    struct termios shell_modes;
    char farewell[256]; /* undoes the screen's modes without ncurses, which a crash may have hit */
    struct wakeup wakeup;
    struct sigaction gentle_before[COUNT_OF(gentle_signals)];
    struct sigaction fatal_before[COUNT_OF(fatal_signals)];
    bool is_away; /* the shell has the terminal */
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

static void restore_in_haste(void)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &tty.shell_modes);
    emit(tty.farewell);
}

static void on_fatal_signal(int number)
{
    restore_in_haste();
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &tty.fatal_before[i], NULL);
    raise(number);
}

static void on_gentle_signal(int number)
{
    int saved = errno;
    if (number == SIGTSTP) {
        tty.wants_stop = 1;
    } else if (number == SIGCONT) {
        tty.was_continued = 1;
    } else if (number != SIGWINCH) {
        /* Asked twice: the loop is stuck on a terminal that takes no output. */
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

static void prepare_farewell(void)
{
    const char *names[] = {"sgr0", "rmkx", "cnorm", *capability("rmcup") ? "rmcup" : "clear"};
    text_copy(tty.farewell, sizeof tty.farewell, PASTE_MARKS_OFF MOUSE_OFF);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *text = capability(names[i]);
        size_t used = strlen(tty.farewell);
        /* A "$<2>" at the end is a delay, not bytes to send. */
        text_format(tty.farewell + used, sizeof tty.farewell - used, "%.*s",
                    (int)strcspn(text, "$"), text);
    }
}

/* Before ncurses starts, so that it installs no handlers of its own. */
static void catch_signals(void)
{
    struct sigaction gentle = {.sa_handler = on_gentle_signal};
    struct sigaction fatal = {.sa_handler = on_fatal_signal, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(gentle_signals); i++)
        sigaction(gentle_signals[i], &gentle, &tty.gentle_before[i]);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &fatal, &tty.fatal_before[i]);
}

/* After ncurses has asked for clicks, which would replace this mode. */
static void report_drags(void)
{
    refresh();
    if (has_mouse())
        emit(DRAGS_ON);
}

void tty_open(void)
{
    tcgetattr(STDIN_FILENO, &tty.shell_modes);
    wakeup_open(&tty.wakeup);
    catch_signals();
    tty.screen = newterm(NULL, stdout, stdin);
    if (!tty.screen)
        fatal_exit("open the screen", errno);
    prepare_farewell();
    fatal_set_cleanup(restore_in_haste);
    raw();
    noecho();
    nonl();
    typeahead(-1);
    mousemask(BUTTON1_PRESSED | BUTTON4_PRESSED | BUTTON5_PRESSED, NULL);
    mouseinterval(0);
    report_drags();
    emit(PASTE_MARKS_ON);
}

static void leave(void)
{
    if (tty.is_away)
        return;
    tty.is_away = true;
    emit(PASTE_MARKS_OFF MOUSE_OFF);
    /* With no screen of its own to return to, the shell's prompt would land among the panes. */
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
    leave();
    fatal_set_cleanup(NULL);
    delscreen(tty.screen);
    for (size_t i = 0; i < COUNT_OF(gentle_signals); i++)
        sigaction(gentle_signals[i], &tty.gentle_before[i], NULL);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &tty.fatal_before[i], NULL);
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

static void come_back(void)
{
    tty.is_away = false;
    reset_prog_mode();
    report_drags();
    emit(PASTE_MARKS_ON);
}

static void stop(void)
{
    struct sigaction ours;
    leave();
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, &ours);
    kill(tty.stops_group ? 0 : getpid(), SIGTSTP);
    sigaction(SIGTSTP, &ours, NULL);
    tty.stops_group = false;
}

void tty_suspend(void)
{
    /* The whole group, or a script that started us would keep the shell waiting. */
    tty.stops_group = true;
    on_gentle_signal(SIGTSTP);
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
    if (tty.was_continued || tty.is_away) {
        tty.was_continued = 0;
        come_back();
    }
    tty_repaint();
    return 0;
}
