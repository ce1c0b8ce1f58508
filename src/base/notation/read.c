/* Tries each grammar on a pasted text, and ranks what comes of it. */
#include "base/notation/parts.h"

#include <string.h>

#include "base/text.h"

/* Takes over `bytes`. */
static void offer(struct interpretations *all, struct buffer *bytes, const char *how,
                  bool is_plausible)
{
    bool is_new = bytes->size > 0 && all->count < MAX_INTERPRETATIONS;
    for (size_t i = 0; is_new && i < all->count; i++)
        is_new = !span_equal(buffer_span(&all->items[i].bytes), buffer_span(bytes));
    is_plausible |= all->count == 0;
    if (is_new)
        all->items[all->count++] = (struct interpretation){*bytes, how, is_plausible};
    else
        buffer_free(bytes);
}

static const char *describe_list(const struct list_parts *parts, int base)
{
    if (parts->strings == 0)
        return base == 10 && parts->bare > 0 ? "decimal bytes" : "hex bytes";
    if (parts->bare > 0)
        return base == 10 ? "quoted text and decimal bytes" : "quoted text and hex bytes";
    return parts->marked > 0 ? "quoted text and byte codes" : "quoted text";
}

static bool ends_line(struct span bytes)
{
    return span_ends(bytes, span_of("\r")) || span_ends(bytes, span_of("\n"));
}

static void offer_lists(struct interpretations *all, struct span text)
{
    struct buffer hex = {0};
    struct buffer decimal = {0};
    struct list_parts in_hex;
    struct list_parts in_decimal;
    if (!notation_read_list(&hex, text, 16, &in_hex))
        buffer_clear(&hex);
    if (!notation_read_list(&decimal, text, 10, &in_decimal) || decimal.size < 2)
        buffer_clear(&decimal);
    /* Around %HH, digits are characters. */
    if (span_has(text, '%') && in_hex.strings == 0 && in_hex.bare > 0) {
        buffer_clear(&hex);
        buffer_clear(&decimal);
    }
    /* In a program, a number with no mark is decimal. */
    bool is_program = in_decimal.strings > 0 || span_has(text, '$') || span_has(text, 'x');
    /* Elsewhere 02 00 13 is hex, or a wrong checksum could pass for a right one in decimal. */
    if (!is_program && in_decimal.padded > 0 && hex.size > 0)
        buffer_clear(&decimal);
    bool is_decimal = is_program || (in_decimal.marked == 0 && ends_line(buffer_span(&decimal)));
    if (is_decimal)
        offer(all, &decimal, describe_list(&in_decimal, 10), true);
    offer(all, &hex, describe_list(&in_hex, 16), true);
    if (!is_decimal)
        offer(all, &decimal, describe_list(&in_decimal, 10), false);
}

static bool is_all_percent_codes(struct span text)
{
    uint8_t byte = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '%' && notation_read_code(span_after(text, i), &byte) != 3)
            return false;
    }
    return span_has(text, '%') && !span_has(text, '\\') && !span_has(text, '<');
}

static void offer_text(struct interpretations *all, struct span text, enum text_codes codes,
                       bool is_plausible, struct error *error)
{
    struct buffer bytes = {0};
    if (!notation_read_text(&bytes, text, codes, error))
        buffer_clear(&bytes);
    bool is_literal = span_equal(buffer_span(&bytes), text);
    offer(all, &bytes,
          is_literal               ? "plain text"
          : codes == CODES_PERCENT ? "text with %HH codes"
                                   : "text with codes for bytes",
          is_plausible);
}

/* Leaves the expression of `SEND_STRING dvProjector, "'00!',$0D";`. */
static struct span without_statement(char *text)
{
    char *comma = strchr(text, ',');
    if (!comma || !text_after_word(text, "send_string"))
        return span_of(text);
    struct span expression = span_of(text_trim(comma + 1));
    return span_head(expression, expression.size - span_ends(expression, span_of(";")));
}

static void offer_all(struct interpretations *all, struct span text, struct span untrimmed,
                      struct error *error)
{
    bool is_quoted = text.size > 2 && text.data[0] == '"' && span_ends(text, span_of("\""));
    struct span inside = is_quoted ? span_head(span_after(text, 1), text.size - 2) : text;
    if (is_quoted && (span_has(inside, '\'') || span_has(inside, ',') || inside.data[0] == '$'))
        offer_lists(all, inside);
    offer_lists(all, text);
    if (span_has(untrimmed, '\r'))
        offer_text(all, untrimmed, CODES_ESCAPES, false, error);

    bool is_hex_word = strspn((const char *)text.data, "0123456789abcdefABCDEF") >= text.size;
    all->has_odd_hex = is_hex_word && text.size % 2 == 1 && text.size > 1;
    if (is_all_percent_codes(inside))
        offer_text(all, inside, CODES_PERCENT, false, error);
    offer_text(all, inside, CODES_CONTROLS, is_hex_word, error);
    offer_text(all, text, CODES_ESCAPES, false, error);
    if (is_quoted && all->count > 0)
        offer_lists(all, inside);
}

bool notation_read(struct interpretations *all, const char *text, struct error *error)
{
    LOCAL_TEXT(copy) = xstrdup(text);
    *all = (struct interpretations){0};
    error_set(error, "there are no bytes to explain");
    offer_all(all, without_statement(text_trim(copy)), span_of(text), error);
    /* Spaces around it may be the point. */
    if (all->count > 0 || *text)
        offer_text(all, span_of(text), CODES_ESCAPES, false, error);
    return all->count > 0;
}

void interpretations_free(struct interpretations *all)
{
    for (size_t i = 0; i < all->count; i++)
        buffer_free(&all->items[i].bytes);
    all->count = 0;
}
