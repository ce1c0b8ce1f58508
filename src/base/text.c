#include "base/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/utf8.h"

static void drop_cut_character(char *text, size_t length)
{
    size_t start = length;
    while (start > 0 && !utf8_starts_character(text[start - 1]))
        start--;
    if (start > 0 && !utf8_is_valid(span_of(text + start - 1)))
        text[start - 1] = '\0';
}

void text_copy(char *out, size_t capacity, const char *text)
{
    size_t length = strnlen(text, capacity - 1);
    bool is_cut = text[length] != '\0';
    memmove(out, text, length);
    out[length] = '\0';
    if (is_cut)
        drop_cut_character(out, length);
}

void text_format(char *out, size_t capacity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(out, capacity, format, arguments);
    va_end(arguments);
    if (length > 0 && (size_t)length >= capacity)
        drop_cut_character(out, capacity - 1);
}

const char *text_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* The size of the space that `text` starts with, or 0. */
static size_t leading_space(const char *text)
{
    if (*text == ' ' || *text == '\t' || *text == '\r' || *text == '\n')
        return 1;
    return text[0] == '\xC2' && text[1] == '\xA0' ? 2 : 0;
}

static size_t trailing_space(const char *text, size_t length)
{
    for (size_t size = 1; size <= 2 && size <= length; size++) {
        if (leading_space(text + length - size) == size)
            return size;
    }
    return 0;
}

char *text_trim(char *text)
{
    for (size_t size = 0; (size = leading_space(text)) > 0;)
        text += size;
    size_t length = strlen(text);
    for (size_t size = 0; (size = trailing_space(text, length)) > 0;)
        length -= size;
    text[length] = '\0';
    return text;
}

char *text_next_item(char **rest, char separator)
{
    char *item = strsep(rest, (const char[]){separator, '\0'});
    return item ? text_trim(item) : NULL;
}

const char *text_after_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    if (!span_starts(span_of(text), span_of(word), true) || !leading_space(text + length))
        return NULL;
    return text + length + strspn(text + length, " \t");
}

/* A space, hyphen or underscore between words, but not the minus sign of "shift -1". `at` must
 * not be the text's first byte. */
static bool is_filler(const char *at)
{
    if (*at == '-')
        return !strchr(" -_", at[-1]) || !byte_is_digit((uint8_t)at[1]);
    return *at == ' ' || *at == '_';
}

static bool is_letter_of_any_script(char byte)
{
    return byte_is_letter((uint8_t)byte) || (uint8_t)byte >= 0x80;
}

/* Takes the next byte that counts. Fillers count as one space where leaving them out would change
 * a number, as in "1 5", "1-5", "5-" and "4:-3". */
static uint8_t take_compared_byte(const char **at, const char *start)
{
    const char *from = *at;
    while (*at != start && is_filler(*at))
        (*at)++;
    if (*at > from && !is_letter_of_any_script(from[-1]) && !is_letter_of_any_script(**at)) {
        bool joins_digits = byte_is_digit((uint8_t)from[-1]) && byte_is_digit((uint8_t) * *at);
        if (joins_digits || from + strspn(from, " ") < *at)
            return ' ';
    }
    return byte_lower((uint8_t) * (*at)++);
}

static bool may_be_filler(char byte)
{
    return byte == ' ' || byte == '-' || byte == '_';
}

static bool have_same_compared_bytes(const char *a, const char *b)
{
    for (const char *x = a, *y = b;;) {
        uint8_t byte = take_compared_byte(&x, a);
        if (byte != take_compared_byte(&y, b))
            return false;
        if (byte == '\0')
            return true;
    }
}

bool text_alike(const char *a, const char *b)
{
    /* Loading a model compares many names, and the first byte that differs mostly decides. */
    size_t i = 0;
    while (a[i] && a[i] == b[i])
        i++;
    if (byte_lower((uint8_t)a[i]) != byte_lower((uint8_t)b[i]) &&
        (i == 0 || (!may_be_filler(a[i]) && !may_be_filler(b[i]))))
        return false;
    return a[i] == b[i] || have_same_compared_bytes(a, b);
}

uint32_t text_alike_hash(const char *text)
{
    uint32_t hash = 0;
    for (; *text; text++)
        hash = may_be_filler(*text) ? hash : hash * 31 + byte_lower((uint8_t)*text);
    return hash;
}

static uint8_t folded(char byte)
{
    return byte == '-' ? ' ' : byte_lower((uint8_t)byte);
}

const char *text_find_word(const char *text, const char *start)
{
    for (const char *at = text; *at; at++) {
        if (at > text && (is_letter_of_any_script(at[-1]) || byte_is_digit((uint8_t)at[-1])))
            continue;
        size_t same = 0;
        while (start[same] && folded(start[same]) == folded(at[same]))
            same++;
        if (!start[same])
            return at;
    }
    return NULL;
}

bool text_glob(struct span pattern, struct span text, bool any_case)
{
    size_t p = 0;
    size_t star = SPAN_NOT_FOUND;
    size_t resume = 0;
    for (size_t t = 0; t < text.size;) {
        int wanted = p < pattern.size ? pattern.data[p] : -1;
        if (wanted == '*') {
            star = p++;
            resume = t;
        } else if (wanted == '?' || wanted == text.data[t] ||
                   (any_case && wanted >= 0 &&
                    byte_lower((uint8_t)wanted) == byte_lower(text.data[t]))) {
            p++;
            t++;
        } else if (star != SPAN_NOT_FOUND) {
            p = star + 1;
            t = ++resume;
        } else {
            return false;
        }
    }
    while (p < pattern.size && pattern.data[p] == '*')
        p++;
    return p == pattern.size;
}

bool text_to_long(const char *text, long *number)
{
    /* The hyphen, the minus sign, and the dashes that word processors put in its place. */
    static const char *const minuses[] = {"-",      "\u2212", "\u2010", "\u2011",
                                          "\u2012", "\u2013", "\u2014"};
    const char *digits = text + (*text == '+');
    bool is_negative = false;
    for (size_t i = 0; i < COUNT_OF(minuses); i++) {
        if (span_starts(span_of(text), span_of(minuses[i]), false)) {
            is_negative = true;
            digits = text + strlen(minuses[i]);
        }
    }
    if (!byte_is_digit((uint8_t)*digits))
        return false;
    char *end = NULL;
    errno = 0;
    long magnitude = strtol(digits, &end, 10);
    if (errno != 0 || *end != '\0')
        return false;
    *number = is_negative ? -magnitude : magnitude;
    return true;
}

bool text_to_bool(const char *text, bool *truth)
{
    static const char *const words[] = {"no", "yes", "off", "on", "false", "true", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_alike(text, words[i])) {
            *truth = i % 2 == 1;
            return true;
        }
    }
    return false;
}

enum {
    MAX_COMPARED = 48
};

/* Letters added, dropped, changed, or swapped with a neighbour. */
static size_t edit_distance(struct span a, struct span b)
{
    size_t cost[MAX_COMPARED + 1][MAX_COMPARED + 1];
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t j = 0; j <= b.size; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            uint8_t x = byte_lower(a.data[i - 1]);
            uint8_t y = byte_lower(b.data[j - 1]);
            size_t with_gap = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            cost[i][j] = MIN(with_gap, cost[i - 1][j - 1] + (x != y));
            if (i > 1 && j > 1 && x == byte_lower(b.data[j - 2]) && y == byte_lower(a.data[i - 2]))
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a.size][b.size];
}

bool nearest_offer(struct nearest *nearest, const char *typed, const char *candidate)
{
    struct span a = span_head(span_of(typed), MAX_COMPARED);
    struct span b = span_head(span_of(candidate), MAX_COMPARED);
    bool is_part = a.size >= 3 && span_find(b, a, true) != SPAN_NOT_FOUND;
    size_t limit = is_part ? MAX_COMPARED : 2 + a.size / 4;
    limit = nearest->best ? MIN(limit, nearest->distance) : limit;
    if (MAX(a.size, b.size) - MIN(a.size, b.size) >= limit)
        return false;
    size_t distance = edit_distance(a, b);
    if (distance >= limit)
        return false;
    *nearest = (struct nearest){candidate, distance};
    return true;
}

const char *nearest_hint(const struct nearest *nearest, char *out, size_t capacity)
{
    out[0] = '\0';
    if (nearest->best)
        text_format(out, capacity, "; did you mean '%s'?", nearest->best);
    return out;
}
