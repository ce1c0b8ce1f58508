/* Loads the [frames] of a binary model. */
#include "model/load/binary.h"

#include <stdlib.h>

#include "base/text.h"
#include "frame/binary.h"

/* A key's value, word by word. */
struct words {
    char *rest;
    const char *next;
};

static const char *take_word(struct words *words)
{
    const char *word = words->next;
    do
        words->next = text_next_item(&words->rest, ' ');
    while (words->next && !*words->next);
    return word ? word : "";
}

static struct words words_of(char *text)
{
    struct words words = {text, NULL};
    take_word(&words);
    return words;
}

static bool take(struct words *words, const char *word)
{
    return words->next && strcasecmp(words->next, word) == 0 && take_word(words);
}

static bool take_number(struct words *words, long *number, long min)
{
    return text_to_long(take_word(words), number) && *number >= min && *number <= FRAME_MAX;
}

/* "mask 0FFF", or without it every bit of `size` bytes. It is the last of the words. */
static bool take_mask(struct words *words, size_t size, uint32_t *mask)
{
    unsigned long all = UINT32_MAX >> (32 - 8 * size);
    unsigned long bits = all;
    char *end = NULL;
    if (take(words, "mask"))
        bits = strtoul(take_word(words), &end, 16);
    *mask = (uint32_t)bits;
    return bits > 0 && bits <= all && !(end && *end) && !words->next;
}

/* "06=1, 1D=3". */
static bool read_sizes(struct loader *loader, const struct ini_entry *entry,
                       struct frame_layout *layout)
{
    size_t *sizes = arena_array(&loader->model->arena, UINT8_MAX + 1, sizeof *sizes);
    layout->size_by_first_byte = sizes;
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        char *item = text_next_item(&rest, ',');
        struct span first = binary_bytes(loader, entry, text_next_item(&item, '='));
        struct words words = words_of(item);
        long size = 0;
        if (first.size != 1 || sizes[first.data[0]] || !take_number(&words, &size, 1) || words.next)
            return false;
        sizes[first.data[0]] = (size_t)size;
    }
    return true;
}

/* "13", or "6 + u16be at 3 mask 0FFF". A field that counts the whole frame needs no "0 +". */
static bool read_length(struct words words, struct frame_layout *layout)
{
    long number = 0;
    if (words.next && byte_is_digit((uint8_t)*words.next)) {
        if (!take_number(&words, &number, 0))
            return false;
        layout->base_size = (size_t)number;
        if (!take(&words, "+"))
            return number > 0 && !words.next;
    }
    if (!integer_shape_from_word(&layout->length, take_word(&words)) || layout->length.is_signed ||
        !take(&words, "at") || !take_number(&words, &number, 0))
        return false;
    layout->length_at = (size_t)number;
    return take_mask(&words, layout->length.size, &layout->length_mask);
}

static void load_length(struct loader *loader, const struct ini_entry *entry,
                        struct frame_layout *layout)
{
    if (strchr(entry->value, '=')
            ? !read_sizes(loader, entry, layout)
            : !read_length(words_of(loader_copy_value(loader, entry)), layout))
        loader_fail(loader, entry,
                    "write %s as '13', as '6 + u16le at 3' with or without 'mask 0FFF', or by the "
                    "first byte, each once, as '06=1, 1D=3'; a frame has at most %d bytes",
                    entry->key, FRAME_MAX);
}

static bool read_checksum_option(struct words words, struct frame_layout *layout, bool *has_range)
{
    bool is_high = take(&words, "high");
    if (is_high || take(&words, "low")) {
        layout->checksum.is_high_first = is_high;
        return take(&words, "byte") && take(&words, "first") && !words.next;
    }
    if (take(&words, "at"))
        return take_number(&words, &layout->checksum_at, -FRAME_MAX) && !words.next;
    *has_range = true;
    return take(&words, "over") && take_number(&words, &layout->checked_from, -FRAME_MAX) &&
           take(&words, "to") && take_number(&words, &layout->checked_to, -FRAME_MAX) &&
           !words.next;
}

/* Whether some frame could have room for the checksum, apart from its length field. */
static bool has_room_for_checksum(const struct frame_layout *layout)
{
    struct frame frame = {.size = FRAME_MAX};
    long at = layout->checksum_at;
    if (at >= 0 && (size_t)at < layout->length_at + layout->length.size &&
        (size_t)at + layout->checksum.size > layout->length_at)
        return false;
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        struct integer_shape field = layout->length;
        memset(frame.data, (int)byte, sizeof frame.data);
        if (field.size > 0 && layout->length_at + field.size <= FRAME_MAX)
            integer_write(field, frame.data + layout->length_at,
                          (int64_t)byte * (layout->length_mask & ~(layout->length_mask - 1)));
        size_t size = layout_size(layout, frame_span(&frame));
        if (size > 1 && size != SIZE_UNTOLD)
            return true;
    }
    return false;
}

/* "crc16-modbus, high byte first, at 5, over 0 to 12". */
static void load_checksum(struct loader *loader, const struct ini_entry *entry,
                          struct frame_layout *layout)
{
    char *rest = loader_copy_value(loader, entry);
    const char *name = text_next_item(&rest, ',');
    const struct checksum_kind *kind = checksum_named(name);
    if (!kind) {
        LOCAL_BUFFER(names);
        checksum_add_names(&names);
        loader_fail(loader, entry, "'%s' is no checksum; there are %s", name, buffer_text(&names));
        return;
    }
    bool has_range = false;
    layout->checksum = *kind;
    layout->checksum_at = -(long)kind->size;
    while (rest) {
        const char *option = text_next_item(&rest, ',');
        if (!read_checksum_option(words_of(loader_copy(loader, option)), layout, &has_range))
            loader_fail(loader, entry,
                        "'%s' is none of 'at 5', 'over 1 to -2', 'high byte first' and 'low byte "
                        "first'",
                        option);
    }
    if (!has_range && layout->checksum_at == 0)
        loader_fail(loader, entry, "a checksum at 0 needs 'over', as in 'over 1 to -1'");
    if (!has_range)
        layout->checked_to = layout->checksum_at - 1;
    if (!loader->has_failed && !has_room_for_checksum(layout))
        loader_fail(loader, entry,
                    "the checksum, or what it is over, has no place in a frame of that length");
}

static void load_starts(struct loader *loader, const struct ini_entry *entry,
                        struct frame_layout *layout)
{
    struct arena *arena = &loader->model->arena;
    struct masked_bytes *starts = NULL;
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        LOCAL_BUFFER(bytes);
        LOCAL_BUFFER(mask);
        binary_read_hex(loader, entry, text_next_item(&rest, ','), &bytes, &mask);
        if (bytes.size == 0)
            loader_fail(loader, entry, "%s holds an empty start", entry->key);
        *ARENA_PUSH(arena, starts, layout->start_count) = (struct masked_bytes){
            arena_span(arena, buffer_span(&bytes)), arena_span(arena, buffer_span(&mask))};
    }
    layout->starts = starts;
}

/* "2, 3 mask F0". */
static void load_ignored(struct loader *loader, const struct ini_entry *entry,
                         struct frame_layout *layout)
{
    struct ignored_bits *ignored = NULL;
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        struct words words = words_of(text_next_item(&rest, ','));
        long at = 0;
        uint32_t mask = 0;
        if (!take_number(&words, &at, -FRAME_MAX) || !take_mask(&words, 1, &mask))
            loader_fail(loader, entry, "write %s as offsets, such as '2, 3 mask F0'", entry->key);
        uint8_t length_bits[INTEGER_MAX_SIZE] = {0};
        integer_write(layout->length, length_bits, layout->length_mask);
        size_t in_length = (size_t)at - layout->length_at;
        if (in_length < layout->length.size ? length_bits[in_length] & mask
                                            : at == 0 && layout->size_by_first_byte)
            loader_fail(loader, entry, "byte %ld tells the length, so it cannot be ignored", at);
        *ARENA_PUSH(&loader->model->arena, ignored, layout->ignored_count) =
            (struct ignored_bits){at, (uint8_t)mask};
    }
    layout->ignored = ignored;
}

/* A request's key serves replies too, unless they have their own. */
static const struct ini_entry *find_for(const struct reader *reader, enum wire_side side,
                                        const char *reply_key)
{
    bool has_own = side == WIRE_REPLY && ini_find(reader->chain[0], reply_key);
    return reader_find(reader, has_own ? reply_key : reply_key + strlen("reply-"));
}

static void load_layout(const struct reader *reader, enum wire_side side,
                        struct frame_layout *layout)
{
    struct loader *loader = reader->loader;
    const struct ini_entry *length = find_for(reader, side, "reply-length");
    const struct ini_entry *checksum = find_for(reader, side, "reply-checksum");
    if (length)
        load_length(loader, length, layout);
    else
        loader_fail(loader, ini_find(reader->chain[0], "reply-length"), "replies need a length");
    if (checksum)
        load_checksum(loader, checksum, layout);
    load_starts(loader, find_for(reader, side, "reply-start"), layout);
    load_ignored(loader, find_for(reader, side, "reply-ignore"), layout);
}

static struct span hex_of(const struct reader *reader, const char *key)
{
    const struct ini_entry *entry = reader_find(reader, key);
    return binary_bytes(reader->loader, entry, entry ? entry->value : "");
}

static void refuse_keys(const struct reader *reader, const char *const *keys, const char *why)
{
    for (; *keys; keys++) {
        const struct ini_entry *entry = reader_find(reader, *keys);
        if (entry)
            loader_fail(reader->loader, entry, "%s %s", entry->key, why);
    }
}

bool binary_is_chosen(struct loader *loader)
{
    static const char *const binary_keys[] = {"reply-length", "checksum", "reply-checksum", "start",
                                              "reply-start",  "ignore",   "reply-ignore",   NULL};
    struct reader reader = reader_of(loader, inifile_section(loader->file, "frames"), NULL);
    if (reader_find(&reader, "length"))
        return true;
    refuse_keys(&reader, binary_keys, "is for binary frames, which need the key 'length'");
    return false;
}

void binary_load_frames(const struct reader *reader)
{
    static const char *const text_keys[] = {"end",     "reply-end", "prompt",
                                            "padding", "any-case",  NULL};
    struct model *model = reader->loader->model;
    struct frame_layout *layouts = arena_array(&model->arena, 2, sizeof *layouts);
    refuse_keys(reader, text_keys, "is for text, and frames with a 'length' are binary");
    load_layout(reader, WIRE_REQUEST, &layouts[WIRE_REQUEST]);
    load_layout(reader, WIRE_REPLY, &layouts[WIRE_REPLY]);
    model->framing = binary_framing(layouts);
    model->grammar = (struct grammar){
        .prefix = hex_of(reader, "prefix"),
        .suffix = hex_of(reader, "suffix"),
        .reply_prefix = hex_of(reader, "reply-prefix"),
        .prompt = span_of(""),
        .padding = span_of(""),
        .echoes = reader_bool(reader, "echo", false),
    };
}
