/* The program's exit statuses, which are also how a command ends in the console. */
#pragma once

#include "engine/order.h"

/* Mildest first. */
enum status {
    STATUS_DONE = 0,
    STATUS_REJECTED = 1,   /* refused, not applied, or a difference */
    STATUS_WRONG_CALL = 2, /* and nothing was written to the projector */
    STATUS_NO_LINK = 3,
};

enum status status_of(enum outcome outcome);
enum status status_worst(enum status a, enum status b);
