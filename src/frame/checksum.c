#include "frame/checksum.h"

#include "base/text.h"
#include "frame/integer.h"

static unsigned sum(struct span bytes)
{
    unsigned total = 0;
    for (size_t i = 0; i < bytes.size; i++)
        total += bytes.data[i];
    return total;
}

static unsigned negated_sum(struct span bytes)
{
    return 0x100 - (sum(bytes) & 0xFF);
}

static unsigned exclusive_or(struct span bytes)
{
    unsigned total = 0;
    for (size_t i = 0; i < bytes.size; i++)
        total ^= bytes.data[i];
    return total;
}

static unsigned crc16_modbus(struct span bytes)
{
    unsigned crc = 0xFFFF;
    for (size_t i = 0; i < bytes.size; i++) {
        crc ^= bytes.data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ (crc & 1 ? 0xA001 : 0);
    }
    return crc;
}

static unsigned crc16_1021(struct span bytes, unsigned crc)
{
    for (size_t i = 0; i < bytes.size; i++) {
        crc ^= (unsigned)bytes.data[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = ((crc << 1) & 0xFFFF) ^ (crc & 0x8000 ? 0x1021 : 0);
    }
    return crc;
}

static unsigned crc16_xmodem(struct span bytes)
{
    return crc16_1021(bytes, 0);
}

static unsigned crc16_ccitt(struct span bytes)
{
    return crc16_1021(bytes, 0xFFFF);
}

const struct checksum_kind checksum_kinds[] = {
    {"sum", 1, false, sum},
    {"negated-sum", 1, false, negated_sum},
    {"xor", 1, false, exclusive_or},
    {"crc16-modbus", 2, false, crc16_modbus},
    {"crc16-xmodem", 2, true, crc16_xmodem},
    {"crc16-ccitt", 2, true, crc16_ccitt},
    {0},
};

const struct checksum_kind *checksum_named(const char *name)
{
    for (const struct checksum_kind *kind = checksum_kinds; kind->name; kind++) {
        if (text_alike(name, kind->name))
            return kind;
    }
    return NULL;
}

void checksum_add_names(struct buffer *out)
{
    for (const struct checksum_kind *kind = checksum_kinds; kind->name; kind++)
        buffer_printf(out, "%s%s", kind == checksum_kinds ? "" : ", ", kind->name);
}

struct checksum checksum_of(const struct checksum_kind *kind, struct span bytes)
{
    struct checksum checksum = {.size = kind->size};
    integer_write((struct integer_shape){kind->size, false, kind->is_high_first}, checksum.data,
                  kind->compute(bytes));
    return checksum;
}

struct span checksum_span(const struct checksum *checksum)
{
    return (struct span){checksum->data, checksum->size};
}

void checksum_append(struct buffer *bytes, const struct checksum_kind *kind)
{
    struct checksum checksum = checksum_of(kind, buffer_span(bytes));
    buffer_add(bytes, checksum_span(&checksum));
}
