#include "support/mock.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/escape.h"
#include "base/wakeup.h"
#include "support/peers.h"

enum {
    MAX_RULES = 64
};

struct mock {
    struct pty pty;
    int slave;            /* kept open, so that the master never sees a hang-up */
    pthread_mutex_t lock; /* of the rules */
    struct mock_rule rules[MAX_RULES];
    unsigned uses[MAX_RULES];
    bool is_hex;
    struct buffer heard;
    size_t line_start;
    struct wakeup stop;
    pthread_t thread;
};

static struct arena kept;

static bool fits(const struct mock *mock, const char *wanted)
{
    struct span heard = buffer_span(&mock->heard);
    struct span request = span_after(heard, mock->line_start);
    if (!mock->is_hex)
        return span_equal(request, span_of(wanted));
    const char *bar = strchr(wanted, '|');
    struct span earlier = span_head(span_of(wanted), bar ? (size_t)(bar - wanted) : 0);
    return (!bar || span_find(heard, earlier, false) != SPAN_NOT_FOUND) &&
           span_ends(request, span_of(bar ? bar + 1 : wanted));
}

static bool answer(struct mock *mock)
{
    for (size_t i = 0; mock->rules[i].request; i++) {
        const struct mock_rule *rule = &mock->rules[i];
        if (!fits(mock, rule->request) || (rule->times && mock->uses[i]++ >= rule->times))
            continue;
        LOCAL_BUFFER(reply);
        if (!mock->is_hex)
            buffer_add_text(&reply, rule->reply);
        else if (!unescape_hex(&reply, rule->reply, &(struct error){0}))
            abort();
        if (write(mock->pty.master, buffer_text(&reply), reply.size) < 0)
            abort();
        return true;
    }
    return false;
}

static void *serve(void *context)
{
    struct mock *mock = context;
    struct pollfd sources[] = {{mock->pty.master, POLLIN, 0}, {mock->stop.read_fd, POLLIN, 0}};
    uint8_t byte = 0;
    while (poll(sources, COUNT_OF(sources), -1) > 0 && sources[0].revents &&
           read(mock->pty.master, &byte, 1) == 1) {
        if (mock->is_hex)
            buffer_printf(&mock->heard, "%s%02X", mock->heard.size > 0 ? " " : "", byte);
        else if (byte != 0) /* of a binary probe; it would hide the rest of the text */
            buffer_add_byte(&mock->heard, byte);
        if (!mock->is_hex && byte != '\r')
            continue;
        pthread_mutex_lock(&mock->lock);
        if (answer(mock) || !mock->is_hex)
            mock->line_start = mock->heard.size;
        pthread_mutex_unlock(&mock->lock);
    }
    return NULL;
}

static struct mock *start(const struct mock_rule *rules, bool is_hex)
{
    struct mock *mock = xcalloc(1, sizeof *mock);
    mock->is_hex = is_hex;
    for (size_t i = 0; i + 1 < MAX_RULES && rules[i].request; i++)
        mock->rules[i] = rules[i];
    mock->pty = pty_make();
    mock->slave = open(mock->pty.path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios raw;
    tcgetattr(mock->slave, &raw);
    cfmakeraw(&raw);
    tcsetattr(mock->slave, TCSANOW, &raw);
    pthread_mutex_init(&mock->lock, NULL);
    wakeup_open(&mock->stop);
    mock->thread = thread_start(serve, mock);
    return mock;
}

struct mock *mock_start(const struct mock_rule *rules)
{
    return start(rules, false);
}

struct mock *mock_start_hex(const struct mock_rule *rules)
{
    return start(rules, true);
}

void mock_change(struct mock *mock, const char *request, const char *reply)
{
    pthread_mutex_lock(&mock->lock);
    size_t i = 0;
    while (mock->rules[i].request && strcmp(mock->rules[i].request, request) != 0)
        i++;
    if (i + 1 == MAX_RULES)
        abort();
    mock->rules[i] = (struct mock_rule){request, reply, 0};
    pthread_mutex_unlock(&mock->lock);
}

const char *mock_path(const struct mock *mock)
{
    return mock->pty.path;
}

const char *mock_stop(struct mock *mock)
{
    wakeup_signal(&mock->stop);
    pthread_join(mock->thread, NULL);
    pthread_mutex_destroy(&mock->lock);
    wakeup_close(&mock->stop);
    close(mock->slave);
    close(mock->pty.master);
    const char *heard = arena_adopt(&kept, buffer_release(&mock->heard));
    free(mock);
    return heard;
}
