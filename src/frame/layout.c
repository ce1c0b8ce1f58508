#include "frame/layout.h"

bool masked_bytes_agree(struct masked_bytes wanted, struct span bytes)
{
    for (size_t i = 0; i < wanted.bytes.size && i < bytes.size; i++) {
        if ((wanted.bytes.data[i] ^ bytes.data[i]) & wanted.mask.data[i])
            return false;
    }
    return true;
}

bool layout_may_start(const struct frame_layout *layout, struct span bytes)
{
    for (size_t i = 0; i < layout->start_count; i++) {
        if (masked_bytes_agree(layout->starts[i], bytes))
            return true;
    }
    return layout->start_count == 0;
}

/* `size` or more where the offset lies outside a frame of that size. */
static size_t place(long offset, size_t size)
{
    if (offset >= 0)
        return (size_t)offset;
    return (size_t)-offset <= size ? size - (size_t)-offset : size;
}

size_t layout_checksum_size(const struct frame_layout *layout, struct span bytes)
{
    bool is_lone_byte = layout->size_by_first_byte && bytes.size > 0 &&
                        layout->size_by_first_byte[bytes.data[0]] == 1;
    return is_lone_byte ? 0 : layout->checksum.size;
}

static bool has_room(const struct frame_layout *layout, size_t size, size_t checksum_size)
{
    size_t last = place(layout->checked_to, size);
    return size <= FRAME_MAX && size >= layout->length_at + layout->length.size &&
           (checksum_size == 0 || (place(layout->checksum_at, size) + checksum_size <= size &&
                                   place(layout->checked_from, size) <= last && last < size));
}

static uint32_t length_step(const struct frame_layout *layout)
{
    return layout->length_mask & ~(layout->length_mask - 1);
}

size_t layout_size(const struct frame_layout *layout, struct span bytes)
{
    if (bytes.size == 0 || bytes.size < layout->length_at + layout->length.size)
        return SIZE_UNTOLD;
    size_t size =
        layout->size_by_first_byte ? layout->size_by_first_byte[bytes.data[0]] : layout->base_size;
    if (layout->length.size > 0) {
        int64_t field = integer_read(layout->length, bytes.data + layout->length_at);
        int64_t length = (field & layout->length_mask) / length_step(layout);
        size += (size_t)(length > FRAME_MAX ? FRAME_MAX + 1 : length);
    }
    return has_room(layout, size, layout_checksum_size(layout, bytes)) ? size : 0;
}

void layout_add_blank_checksum(const struct frame_layout *layout, struct buffer *bytes)
{
    size_t count = layout_checksum_size(layout, buffer_span(bytes));
    size_t at = place(layout->checksum_at, bytes->size + count);
    for (size_t i = 0; i < count && at <= bytes->size; i++) {
        buffer_add_byte(bytes, 0);
        memmove(bytes->data + at + 1, bytes->data + at, bytes->size - 1 - at);
        bytes->data[at] = 0;
    }
}

void layout_complete(const struct frame_layout *layout, struct buffer *bytes)
{
    layout_add_blank_checksum(layout, bytes);
    if (!has_room(layout, bytes->size, layout_checksum_size(layout, buffer_span(bytes))))
        return;
    if (layout->length.size > 0 && bytes->size >= layout->base_size) {
        uint8_t *field = bytes->data + layout->length_at;
        int64_t length = (int64_t)(bytes->size - layout->base_size) * length_step(layout);
        int64_t other_bits = integer_read(layout->length, field) & ~layout->length_mask;
        integer_write(layout->length, field, other_bits | (length & layout->length_mask));
    }
    layout_put_checksum(layout, bytes->data, bytes->size);
}

void layout_put_checksum(const struct frame_layout *layout, uint8_t *frame, size_t size)
{
    struct checksum old;
    struct checksum checksum;
    layout_check(layout, (struct span){frame, size}, &old, &checksum);
    if (checksum.size > 0)
        memcpy(frame + place(layout->checksum_at, size), checksum.data, checksum.size);
}

void layout_check(const struct frame_layout *layout, struct span frame, struct checksum *found,
                  struct checksum *expected)
{
    *found = *expected = (struct checksum){.size = layout_checksum_size(layout, frame)};
    if (found->size == 0)
        return;
    size_t at = place(layout->checksum_at, frame.size);
    memcpy(found->data, frame.data + at, found->size);
    /* Where a checksum covers its own place, that counts as zeros. */
    struct frame blanked;
    frame_set(&blanked, span_head(frame, place(layout->checked_to, frame.size) + 1));
    memset(blanked.data + at, 0, found->size);
    *expected = checksum_of(&layout->checksum, span_after(frame_span(&blanked),
                                                          place(layout->checked_from, frame.size)));
}

static bool is_in_checksum(const struct frame_layout *layout, struct span frame, size_t at)
{
    size_t first = place(layout->checksum_at, frame.size);
    return at >= first && at < first + layout_checksum_size(layout, frame);
}

static uint8_t ignored_at(const struct frame_layout *layout, struct span frame, size_t at)
{
    uint8_t mask = 0;
    for (size_t i = 0; i < layout->ignored_count; i++)
        mask |= place(layout->ignored[i].at, frame.size) == at ? layout->ignored[i].mask : 0;
    return mask;
}

struct frame layout_plain(const struct frame_layout *layout, struct span frame)
{
    struct frame plain;
    plain.size = 0;
    for (size_t at = 0; at < frame.size && at < FRAME_MAX; at++) {
        if (!is_in_checksum(layout, frame, at))
            plain.data[plain.size++] = frame.data[at] & (uint8_t)~ignored_at(layout, frame, at);
    }
    return plain;
}

static bool is_fixed_start(const struct frame_layout *layout, struct span frame, size_t at)
{
    for (size_t i = 0; i < layout->start_count; i++) {
        const struct masked_bytes *start = &layout->starts[i];
        if (at >= start->bytes.size || start->mask.data[at] != 0xFF ||
            start->bytes.data[at] != frame.data[at])
            return false;
    }
    return layout->start_count > 0;
}

enum layout_part layout_part(const struct frame_layout *layout, struct span frame, size_t at)
{
    if (is_in_checksum(layout, frame, at))
        return LAYOUT_CHECKSUM;
    if (ignored_at(layout, frame, at))
        return LAYOUT_IGNORED;
    if (layout_checksum_size(layout, frame) > 0 && layout->checksum_at < 0 &&
        at > place(layout->checksum_at, frame.size))
        return LAYOUT_END;
    if (at >= layout->length_at && at < layout->length_at + layout->length.size)
        return LAYOUT_LENGTH;
    return is_fixed_start(layout, frame, at) ? LAYOUT_START : LAYOUT_DATA;
}
