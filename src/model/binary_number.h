/* A number of a binary model, and its code: its bytes in hex, as in "FC01" for 508. */
#pragma once

#include "base/buffer.h"
#include "model/control.h"

bool binary_number_read(struct span code, const struct number_shape *shape, double *number);
/* Appends the code. False when the number does not fit. */
bool binary_number_write(struct buffer *code, const struct number_shape *shape, double number);
