/* Why something failed, kept so that its message can be removed once it no longer holds. */
#pragma once

#include "commands/common/job.h"
#include "engine/order.h"

struct ui_projector;

/* For {0}, message_expiry_has_passed() is always false. */
struct message_expiry {
    enum status status;
    uint64_t recoveries;
    uint64_t epoch;
    const struct condition *when; /* of the model's advice, if that was known to hold */
};

/* Counts the link's recoveries. Call it when the state has changed. */
void message_expiry_follow_link(struct ui_projector *projector);

struct message_expiry message_expiry_of_result(struct ui_projector *projector,
                                               const struct order_result *result);
struct message_expiry message_expiry_of_status(struct ui_projector *projector, enum status status);
/* Whether the link has recovered since, the power or the input has changed, or the advice no
 * longer applies. */
bool message_expiry_has_passed(const struct ui_projector *projector,
                               const struct message_expiry *expiry);
