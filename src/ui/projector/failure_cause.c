#include "ui/projector/failure_cause.h"

#include "output/status_text.h"
#include "ui/projector/projector.h"

void failure_cause_follow_link(struct ui_projector *projector)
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

struct failure_cause failure_cause_of_status(struct ui_projector *projector, enum status status)
{
    if (!projector->state)
        return (struct failure_cause){0};
    failure_cause_follow_link(projector);
    return (struct failure_cause){status, projector->link_recoveries, projector->state->epoch,
                                  NULL};
}

struct failure_cause failure_cause_of_result(struct ui_projector *projector,
                                             const struct order_result *result)
{
    struct failure_cause cause = failure_cause_of_status(projector, status_of(result->outcome));
    if (projector->state && result->advice && judge(projector, &result->advice->when) == TRUTH_YES)
        cause.when = &result->advice->when;
    return cause;
}

bool failure_cause_has_passed(const struct ui_projector *projector,
                              const struct failure_cause *cause)
{
    if (cause->status != STATUS_NO_LINK && cause->status != STATUS_REJECTED)
        return false;
    return cause->epoch != projector->state->epoch ||
           (cause->status == STATUS_NO_LINK && cause->recoveries != projector->link_recoveries) ||
           (cause->when && judge(projector, cause->when) == TRUTH_NO);
}
