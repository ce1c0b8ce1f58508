#include "base/line_settings.h"

#include <string.h>

#include "base/text.h"

/* Wider than any adapter's range: the driver says what it takes. */
enum {
    MIN_BAUD = 1,
    MAX_BAUD = 100000000,
};

bool line_parse_baud(unsigned *baud, const char *text, struct error *error)
{
    long number = 0;
    if (!text_to_long(text, &number) || number < MIN_BAUD || number > MAX_BAUD)
        return error_set(error, "'%s' is not a baud rate; give one such as 9600 or 19200", text);
    *baud = (unsigned)number;
    return true;
}

bool line_parse_shape(struct line_settings *line, const char *text, struct error *error)
{
    static const char parities[] = "neo";
    const char *parity = strlen(text) == 3 ? strchr(parities, byte_lower((uint8_t)text[1])) : NULL;
    if (!parity || text[0] < '5' || text[0] > '8' || text[2] < '1' || text[2] > '2')
        return error_set(error,
                         "'%s' is not a line setting; give 5 to 8 data bits, N, E or O for the "
                         "parity, and 1 or 2 stop bits, as in 8N1",
                         text);
    line->data_bits = (unsigned)(text[0] - '0');
    line->parity = (enum parity)(parity - parities);
    line->stop_bits = (unsigned)(text[2] - '0');
    return true;
}

bool line_is_same_shape(const struct line_settings *a, const struct line_settings *b)
{
    return a->data_bits == b->data_bits && a->parity == b->parity && a->stop_bits == b->stop_bits;
}

const char *line_describe(const struct line_settings *line, char *out, size_t capacity)
{
    static const char parities[] = "NEO";
    text_format(out, capacity, "%u %u%c%u", line->baud, line->data_bits, parities[line->parity],
                line->stop_bits);
    return out;
}

usec line_duration(const struct line_settings *line, size_t size)
{
    unsigned bits = 1 + line->data_bits + (line->parity != PARITY_NONE) + line->stop_bits;
    return (usec)size * bits * SECOND / line->baud;
}
