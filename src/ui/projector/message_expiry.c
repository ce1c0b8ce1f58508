#include "ui/projector/message_expiry.h"

#include "output/status_text.h"
#include "ui/projector/projector.h"

void message_expiry_follow_link(struct ui_projector *projector)
{
    bool is_bad = panel_health(projector->state).tone == TONE_BAD;
    projector->link_recoveries += projector->was_link_bad && !is_bad;
    projector->was_link_bad = is_bad;
}

static enum truth judge(const struct ui_projector *projector, const struct condition *condition)
{
    struct values values = state_values(projector->state);
    return condition_judge(condition, &values);
}

struct message_expiry message_expiry_of_status(struct ui_projector *projector, enum status status)
{
    if (!projector->state)
        return (struct message_expiry){0};
    message_expiry_follow_link(projector);
    return (struct message_expiry){status, projector->link_recoveries, projector->state->epoch,
                                   NULL};
}

struct message_expiry message_expiry_of_result(struct ui_projector *projector,
                                               const struct order_result *result)
{
    struct message_expiry expiry = message_expiry_of_status(projector, status_of(result->outcome));
    if (projector->state && result->advice && judge(projector, &result->advice->when) == TRUTH_YES)
        expiry.when = &result->advice->when;
    return expiry;
}

bool message_expiry_has_passed(const struct ui_projector *projector,
                               const struct message_expiry *expiry)
{
    if (expiry->status != STATUS_NO_LINK && expiry->status != STATUS_REJECTED)
        return false;
    return expiry->epoch != projector->state->epoch ||
           (expiry->status == STATUS_NO_LINK && expiry->recoveries != projector->link_recoveries) ||
           (expiry->when && judge(projector, expiry->when) == TRUTH_NO);
}
