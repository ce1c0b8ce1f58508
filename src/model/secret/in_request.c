/* Finds a secret by the request that it stands in, even one that is mistyped. */
#include "model/secret.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/escape.h"
#include "model/request.h"
#include "model/secret/resemblance.h"
#include "model/unit_id.h"

/* What stands before the value in its request: 00PSLOCK1. */
static struct span lead_of(const struct control *secret)
{
    return secret->writes.items[0].command->request.tokens[0].bytes;
}

/* PSLOCK of 00PSLOCK1: a request with a wrong address or mode holds the secret too. */
static struct span marker_in(const struct model *model, struct span lead)
{
    struct span command = span_after(lead, model->grammar.prefix.size);
    struct span marker = command;
    while (marker.size > 0 && !byte_is_letter(marker.data[marker.size - 1]))
        marker.size--;
    return marker.size > 0 ? marker : model->unit_ids.count > 0 ? command : lead;
}

/* How much of `rest` is the fixed start of a request with a secret; 0 for none. */
static size_t secret_start(const struct model *model, struct span rest)
{
    size_t longest = 0;
    for (size_t i = 0; i < model->secrets.count; i++) {
        struct span lead = lead_of(model->secrets.items[i]);
        struct span marker = marker_in(model, lead);
        struct span whole = span_after(lead, (size_t)(marker.data - lead.data));
        struct span found = span_starts(rest, whole, true) ? whole : marker;
        if (found.size > longest && span_starts(rest, found, true))
            longest = found.size;
    }
    return longest;
}

static bool ends_secret(const struct model *model, struct span rest)
{
    struct span suffix = model->grammar.suffix;
    return model->framing.kind->is_boundary(&model->framing, rest) ||
           (suffix.size > 0 && span_starts(rest, suffix, false));
}

bool secret_mask_exact(const struct model *model, uint8_t *bytes, size_t size)
{
    struct span all = {bytes, size};
    bool has_secret = false;
    /* Every frame comes through here, so most bytes must be ruled out by one look-up. */
    bool may_start[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < model->secrets.count; i++) {
        struct span marker = marker_in(model, lead_of(model->secrets.items[i]));
        may_start[marker.size > 0 ? byte_lower(marker.data[0]) : 0] = true;
    }
    for (size_t at = 0; model->secrets.count > 0 && at < size;) {
        size_t start =
            may_start[byte_lower(bytes[at])] ? secret_start(model, span_after(all, at)) : 0;
        at += start ? start : 1;
        for (; start && at < size && !ends_secret(model, span_after(all, at)); at++) {
            bytes[at] = WIRE_MASK;
            has_secret = true;
        }
    }
    return has_secret;
}

static size_t behind_code(const struct model *model, struct span bytes)
{
    /* One byte more shows where a secret would start that has not been typed yet. */
    LOCAL_BUFFER(copy);
    for (size_t i = 0; i <= bytes.size; i++)
        buffer_add_byte(&copy, i < bytes.size && bytes.data[i] != WIRE_MASK ? bytes.data[i] : '0');
    secret_mask_exact(model, copy.data, copy.size);
    return span_find(buffer_span(&copy), span_of((char[]){WIRE_MASK, 0}), false);
}

/* The longest run of letters in its request: PSLOCK of 00PSLOCK1. */
static struct span code_of(const struct control *secret)
{
    struct span lead = lead_of(secret);
    struct span longest = span_head(lead, 0);
    for (size_t end = 0, size = 0; end < lead.size; end++) {
        size = byte_is_letter(lead.data[end]) ? size + 1 : 0;
        if (size > longest.size)
            longest = span_head(span_after(lead, end + 1 - size), size);
    }
    return longest;
}

static size_t near_code_end(struct span bytes, struct span code)
{
    size_t slack = secret_allowed_mistakes(code);
    for (size_t start = 0; slack > 0 && start < bytes.size; start++) {
        if (!byte_is_letter(bytes.data[start]))
            continue;
        for (size_t size = code.size - slack;
             size <= code.size + slack && start + size <= bytes.size; size++) {
            if (secret_name_is_near(span_head(span_after(bytes, start), size), code))
                return start + size;
        }
    }
    return SPAN_NOT_FOUND;
}

static size_t behind_near_code(const struct model *model, struct span bytes)
{
    size_t first = SPAN_NOT_FOUND;
    for (size_t i = 0; i < model->secrets.count; i++) {
        const struct control *secret = model->secrets.items[i];
        size_t at = near_code_end(bytes, code_of(secret));
        while (at < bytes.size && !secret_may_hold(secret, bytes.data[at]) &&
               !byte_is_digit(bytes.data[at]))
            at++;
        if (at < bytes.size && at < first)
            first = at;
    }
    return first;
}

/* In 00QQ1234 the digits are a bad value, and in 00vLE123412 they are a reading. */
static size_t at_likely_value(const struct model *model, struct span bytes)
{
    /* An address and a command's number, as in "~0012 1", may look like a PIN together. Bytes
     * without the address are no request at all. */
    size_t start = model->unit_ids.count == 0 ? 0
                   : unit_id_in(model, bytes) ? unit_id_prefix_size(model, bytes)
                                              : bytes.size;
    for (size_t at = start, size = 0; at < bytes.size; at += size + 1) {
        struct span rest = span_after(bytes, at);
        for (size = 0;
             size < rest.size && (byte_is_digit(rest.data[size]) || rest.data[size] == WIRE_MASK);)
            size++;
        if (secret_has_shape(model, span_head(rest, size)) &&
            !request_identify(model, span_head(bytes, at), true, NULL) &&
            !request_with_bad_value(model, bytes))
            return at;
    }
    return SPAN_NOT_FOUND;
}

static size_t search_bytes(const struct model *model, struct span bytes)
{
    size_t at = behind_code(model, bytes);
    struct span payload = request_payload(model, bytes);
    if (at != SPAN_NOT_FOUND || request_identify(model, payload, true, NULL))
        return at;
    size_t near_code = behind_near_code(model, payload);
    size_t likely_value = at_likely_value(model, payload);
    return MIN(near_code, likely_value);
}

/* Reads one byte from the start of `text`, and returns how much that took; 0 to skip a character.
 * Unlike unescape() these never give up, since a line with a mistake holds the secret all the same.
 */
typedef size_t spelling(struct span text, uint8_t *byte);

static size_t read_escaped(struct span text, uint8_t *byte)
{
    if (span_starts(text, span_of("\\x"), true) && unescape_hex_pair(span_after(text, 2), byte))
        return 4;
    *byte = text.data[0];
    return 1;
}

static size_t search_spelling(const struct model *model, struct span text, spelling *read)
{
    LOCAL_BUFFER(bytes);
    size_t *ends = xcalloc(text.size + 1, sizeof *ends); /* in `text`, of so many bytes */
    for (size_t at = 0; at < text.size;) {
        uint8_t byte = 0;
        size_t size = read(span_after(text, at), &byte);
        at += size > 0 ? size : 1;
        if (size > 0) {
            buffer_add_byte(&bytes, byte);
            ends[bytes.size] = at;
        }
    }
    size_t found = search_bytes(model, buffer_span(&bytes));
    found = found == SPAN_NOT_FOUND ? found : ends[found];
    free(ends);
    return found;
}

size_t secret_find(const struct model *model, struct span text)
{
    if (model->secrets.count == 0)
        return SPAN_NOT_FOUND;
    size_t escaped = search_spelling(model, text, read_escaped);
    size_t in_hex = search_spelling(model, text, unescape_hex_pair);
    return MIN(escaped, in_hex);
}

bool secret_mask(const struct model *model, uint8_t *bytes, size_t size)
{
    struct span all = {bytes, size};
    if (secret_mask_exact(model, bytes, size))
        return true;
    size_t end = request_payload(model, all).size;
    size_t start = request_decode(model, all, NULL) ? end : secret_find(model, all);
    for (size_t at = start; at < end; at++)
        bytes[at] = model->framing.kind->is_boundary(&model->framing, span_after(all, at))
                        ? bytes[at]
                        : WIRE_MASK;
    return start < end;
}
