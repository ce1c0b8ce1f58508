#include "ui/term/keys.h"

#include <curses.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/buffer.h"
#include "base/text.h"

/* A paste is over after this much silence, even if its end mark got lost. */
#define MARKED_PASTE_TIMEOUT (2 * SECOND)
#define UNMARKED_PASTE_TIMEOUT (60 * MILLISECOND)

enum {
    ESCAPE_DELAY_MS = 25,
    SEQUENCE_DELAY_MS = 200,
    MAX_PASTE = 64 * 1024,
    MAX_SEQUENCE = 32,
    /* Text that arrives at once is a paste only from this many characters, and this many different
     * ones: over a slow link a few keys, or the repeats of a held one, arrive together too. */
    MIN_BURST = 4,
    MIN_BURST_KINDS = 3,
    LOOK_AHEAD = 8,
    CURSES_PASTE_BEGIN = 0x7000,
    CURSES_PASTE_END,
    K_PASTE_BEGIN = K_OTHER + 1,
    K_PASTE_END,
};

/* Terminals often send other sequences than their terminfo entry says, so both kinds are known. */
static const struct named_key {
    int code;
    int curses;
    const char *name;
    const char *sequences[4]; /* readline gets the first */
} named_keys[] = {
    {K_UP, KEY_UP, "Up", {"\x1B[A", "\x1BOA"}},
    {K_DOWN, KEY_DOWN, "Down", {"\x1B[B", "\x1BOB"}},
    {K_RIGHT, KEY_RIGHT, "Right", {"\x1B[C", "\x1BOC"}},
    {K_LEFT, KEY_LEFT, "Left", {"\x1B[D", "\x1BOD"}},
    {K_HOME, KEY_HOME, "Home", {"\x1B[H", "\x1BOH", "\x1B[1~", "\x1B[7~"}},
    {K_END, KEY_END, "End", {"\x1B[F", "\x1BOF", "\x1B[4~", "\x1B[8~"}},
    {K_PAGE_UP, KEY_PPAGE, "PgUp", {"\x1B[5~"}},
    {K_PAGE_DOWN, KEY_NPAGE, "PgDn", {"\x1B[6~"}},
    {K_DELETE, KEY_DC, "Del", {"\x1B[3~"}},
    {K_BACK_TAB, KEY_BTAB, "Shift-Tab", {"\x1B[Z"}},
    {K_BACKSPACE, KEY_BACKSPACE, "Backspace", {"\x7F"}},
    {K_ENTER, KEY_ENTER, "Enter", {"\r"}},
    {K_FUNCTION(1), KEY_F(1), "F1", {"\x1BOP", "\x1B[11~", "\x1B[[A"}},
    {K_FUNCTION(2), KEY_F(2), "F2", {"\x1BOQ", "\x1B[12~", "\x1B[[B"}},
    {K_FUNCTION(3), KEY_F(3), "F3", {"\x1BOR", "\x1B[13~", "\x1B[[C"}},
    {K_FUNCTION(4), KEY_F(4), "F4", {"\x1BOS", "\x1B[14~", "\x1B[[D"}},
    {K_FUNCTION(5), KEY_F(5), "F5", {"\x1B[15~", "\x1B[[E"}},
    {K_FUNCTION(6), KEY_F(6), "F6", {"\x1B[17~"}},
    {K_FUNCTION(7), KEY_F(7), "F7", {"\x1B[18~"}},
    {K_FUNCTION(8), KEY_F(8), "F8", {"\x1B[19~"}},
    {K_FUNCTION(9), KEY_F(9), "F9", {"\x1B[20~"}},
    {K_FUNCTION(10), KEY_F(10), "F10", {"\x1B[21~"}},
    {K_FUNCTION(12), KEY_F(12), "F12", {"\x1B[24~"}},
    {K_PASTE_BEGIN, CURSES_PASTE_BEGIN, "", {"\x1B[200~"}},
    {K_PASTE_END, CURSES_PASTE_END, "", {"\x1B[201~"}},
};

static struct {
    struct buffer text;
    struct buffer paste;
    usec paste_timeout; /* 0 outside a paste */
    usec pasted_at;
    bool have_come;
} keys;

void keys_open(void)
{
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    set_escdelay(ESCAPE_DELAY_MS);
    /* ncurses loses reports that arrive together, and takes some drags for clicks. */
    keyok(KEY_MOUSE, FALSE);
    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        const struct named_key *named = &named_keys[i];
        for (size_t j = 0; j < COUNT_OF(named->sequences) && named->sequences[j]; j++) {
            if (*named->sequences[j] == K_ESCAPE && key_defined(named->sequences[j]) == 0)
                define_key(named->sequences[j], named->curses);
        }
    }
}

void keys_close(void)
{
    buffer_wipe(&keys.text);
    buffer_wipe(&keys.paste);
}

bool key_is_printable(int code)
{
    return code >= ' ' && code != K_BACKSPACE && code < K_UP;
}

bool key_is_function(int code)
{
    return code >= K_F1 && code <= K_F12;
}

const char *key_label(int code, char *out, size_t capacity)
{
    if (code == K_TAB || code == K_ESCAPE || code == ' ')
        text_copy(out, capacity, code == K_TAB ? "Tab" : code == ' ' ? "Space" : "Esc");
    else if (code < ' ')
        text_format(out, capacity, "Ctrl-%c", code + '@');
    else
        text_format(out, capacity, "%c", code);
    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        if (named_keys[i].code == code)
            text_copy(out, capacity, named_keys[i].name);
    }
    return out;
}

static void add_character(wint_t character)
{
    char bytes[MB_LEN_MAX];
    size_t size = wcrtomb(bytes, (wchar_t)character, &(mbstate_t){0});
    if (size != (size_t)-1 && character != 0)
        buffer_add(&keys.text, (struct span){(const uint8_t *)bytes, size});
}

/* The next character if one is waiting, else 0. Anything else stays to be read. */
static wint_t take_character(void)
{
    wint_t next = 0;
    int kind = get_wch(&next);
    if (kind == KEY_CODE_YES)
        ungetch((int)next);
    return kind == OK ? next : 0;
}

/* Only the Linux console's mouse comes this way. */
static int read_mouse(struct key *key)
{
    MEVENT event;
    if (getmouse(&event) != OK)
        return K_NONE;
    key->x = event.x;
    key->y = event.y;
    return event.bstate & BUTTON1_PRESSED   ? K_CLICK
           : event.bstate & BUTTON4_PRESSED ? K_WHEEL_UP
           : event.bstate & BUTTON5_PRESSED ? K_WHEEL_DOWN
                                            : K_NONE;
}

static int read_named(struct key *key, int curses)
{
    if (curses == KEY_MOUSE)
        return read_mouse(key);
    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        if (named_keys[i].curses == curses) {
            buffer_add_text(&keys.text, named_keys[i].sequences[0]);
            return named_keys[i].code;
        }
    }
    LOCAL_TEXT(sequence) = keybound(curses, 0);
    buffer_add_text(&keys.text, sequence ? sequence : "");
    return K_OTHER;
}

static int code_of_button(long button)
{
    static const int codes[][2] = {
        {0, K_CLICK}, {3, K_RELEASE}, {32, K_DRAG}, {64, K_WHEEL_UP}, {65, K_WHEEL_DOWN},
    };
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (codes[i][0] == button)
            return codes[i][1];
    }
    return K_NONE;
}

static int read_sequence(struct key *key)
{
    wint_t next = 0;
    while (next < '@' && keys.text.size < MAX_SEQUENCE && (next = take_character()) != 0)
        add_character(next);
    const char *text = buffer_text(&keys.text);
    if (strcmp(text, "\x1B[M") == 0) {
        /* The older mouse report: the button, the column and the row, as a byte each. */
        int button = getch() - ' ';
        key->x = getch() - ' ' - 1;
        key->y = getch() - ' ' - 1;
        return code_of_button(button);
    }
    if (strncmp(text, "\x1B[<", 3) != 0)
        return K_OTHER;
    /* The newer one has the same three as numbers: "0;12;7M". */
    char *end = NULL;
    long button = strtol(text + 3, &end, 10);
    key->x = (int)strtol(end + (*end == ';'), &end, 10) - 1;
    key->y = (int)strtol(end + (*end == ';'), &end, 10) - 1;
    return *end == 'M' ? code_of_button(button) : K_RELEASE;
}

static int read_after_escape(struct key *key)
{
    wint_t next = take_character();
    if (next != 0 && next < ' ' && next != K_CONTROL('H'))
        unget_wch((wchar_t)next);
    if (next < ' ' && next != K_CONTROL('H'))
        return K_ESCAPE;
    add_character(next);
    if (next != '[' && next != 'O')
        return K_OTHER;
    /* Wait for the rest of a sequence that arrives in pieces, or it would count as typed keys. */
    timeout(SEQUENCE_DELAY_MS);
    int code = read_sequence(key);
    nodelay(stdscr, TRUE);
    return code;
}

static bool read_key(struct key *key)
{
    wint_t input = 0;
    int kind = get_wch(&input);
    *key = (struct key){.code = (int)input};
    buffer_clear(&keys.text);
    if (kind == KEY_CODE_YES) {
        key->code = read_named(key, (int)input);
    } else if (kind == OK) {
        add_character(input);
        if (input == K_ESCAPE && keys.paste_timeout != MARKED_PASTE_TIMEOUT)
            key->code = read_after_escape(key);
        else if (input == '\n' || input == K_CONTROL('H'))
            key->code = input == '\n' ? K_ENTER : K_BACKSPACE;
    }
    key->text = buffer_text(&keys.text);
    keys.have_come |= kind != ERR;
    return kind != ERR;
}

/* Copies the text that is waiting, line ends included, and leaves it to be read. */
static size_t peek_text(wchar_t *text, size_t capacity)
{
    size_t count = 0;
    for (wint_t next = 0; count < capacity && (next = take_character()) != 0; count++) {
        text[count] = (wchar_t)next;
        if (next != '\n' && next != '\r' && !key_is_printable((int)next)) {
            unget_wch(text[count]);
            break;
        }
    }
    for (size_t i = count; i-- > 0;)
        unget_wch(text[i]);
    return count;
}

static void begin_paste(usec silence)
{
    keys.paste_timeout = silence;
    keys.pasted_at = clock_now();
    buffer_wipe(&keys.paste);
}

bool keys_take_as_paste(const struct key *key)
{
    wchar_t text[LOOK_AHEAD] = {(wchar_t)key->code};
    size_t count = 1 + peek_text(text + 1, LOOK_AHEAD - 1);
    size_t kinds = 0;
    for (size_t i = 0; i < count; i++)
        kinds += wmemchr(text, text[i], i) == NULL;
    if (count < MIN_BURST || kinds < MIN_BURST_KINDS)
        return false;
    begin_paste(UNMARKED_PASTE_TIMEOUT);
    buffer_add_text(&keys.paste, key->text);
    return true;
}

static bool end_paste(struct key *key)
{
    keys.paste_timeout = 0;
    /* A paste that was too long is dropped whole, or its cut last line could be sent. */
    *key = (struct key){.code = K_PASTE,
                        .text = keys.paste.size > MAX_PASTE ? "" : buffer_text(&keys.paste)};
    return true;
}

bool keys_next(struct key *key, bool detects_pasted_lines)
{
    while (read_key(key)) {
        wchar_t next = 0;
        if (!keys.paste_timeout && key->code == K_PASTE_BEGIN)
            begin_paste(MARKED_PASTE_TIMEOUT);
        if (!keys.paste_timeout && detects_pasted_lines && key->code == K_ENTER &&
            peek_text(&next, 1) > 0)
            begin_paste(UNMARKED_PASTE_TIMEOUT);
        if (!keys.paste_timeout) {
            if (key->code != K_NONE && key->code != K_PASTE_END)
                return true;
            continue;
        }
        keys.pasted_at = clock_now();
        if (key->code == K_PASTE_END)
            return end_paste(key);
        if (key->code < K_UP && keys.paste.size <= MAX_PASTE)
            buffer_add_text(&keys.paste, key->text);
    }
    return clock_now() >= keys_deadline() && end_paste(key);
}

bool keys_have_come(void)
{
    bool have_come = keys.have_come;
    keys.have_come = false;
    return have_come;
}

usec keys_deadline(void)
{
    return keys.paste_timeout ? keys.pasted_at + keys.paste_timeout : NEVER;
}
