#include "model/binary_number.h"

#include <math.h>

#include "base/escape.h"

bool binary_number_read(struct span code, const struct number_shape *shape, double *number)
{
    uint8_t bytes[INTEGER_MAX_SIZE];
    if (code.size != 2 * shape->binary.size)
        return false;
    for (size_t i = 0; i < shape->binary.size; i++) {
        if (!unescape_hex_pair(span_after(code, 2 * i), &bytes[i]))
            return false;
    }
    double exact = (double)integer_read(shape->binary, bytes) / shape->divisor;
    *number = shape->decimals > 0 ? exact : trunc(exact);
    return true;
}

bool binary_number_write(struct buffer *code, const struct number_shape *shape, double number)
{
    uint8_t bytes[INTEGER_MAX_SIZE];
    double scaled = round(number * shape->divisor);
    if (fabs(scaled) > UINT32_MAX || !integer_fits(shape->binary, (int64_t)scaled))
        return false;
    integer_write(shape->binary, bytes, (int64_t)scaled);
    for (size_t i = 0; i < shape->binary.size; i++)
        buffer_printf(code, "%02X", bytes[i]);
    return true;
}
