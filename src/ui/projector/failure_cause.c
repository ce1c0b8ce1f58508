#include "ui/projector/failure_cause.h"

#include "output/status_text.h"
#include "ui/projector/projector.h"

void failure_cause_follow_link(struct ui_projector *projector)
{
    struct link_history *history = &projector->link_history;
    bool is_bad = panel_health(projector->state).tone == TONE_BAD;
    history->recoveries += history->is_bad && !is_bad;
    history->is_bad = is_bad;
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
    return (struct failure_cause){
        .kind = status == STATUS_NO_LINK    ? CAUSE_LINK
                : status == STATUS_REJECTED ? CAUSE_PROJECTOR
                                            : CAUSE_OTHER,
        .recoveries = projector->link_history.recoveries,
        .epoch = projector->state->epoch,
    };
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
    if (cause->kind == CAUSE_OTHER)
        return false;
    return cause->epoch != projector->state->epoch ||
           (cause->kind == CAUSE_LINK && cause->recoveries != projector->link_history.recoveries) ||
           (cause->when && judge(projector, cause->when) == TRUTH_NO);
}
