#include "ui/cause.h"

#include "output/status_text.h"
#include "ui/app.h"

void cause_follow_link(struct app *app)
{
    struct link_history *history = &app->link_history;
    bool is_bad = panel_health(app->state).tone == TONE_BAD;
    history->recoveries += history->is_bad && !is_bad;
    history->is_bad = is_bad;
}

static enum truth judge(const struct app *app, const struct condition *condition)
{
    struct values values = state_values(app->state);
    return condition_judge(condition, &values);
}

struct cause cause_of_status(struct app *app, enum status status)
{
    if (!app->state)
        return (struct cause){0};
    cause_follow_link(app);
    return (struct cause){
        .kind = status == STATUS_NO_LINK    ? CAUSE_LINK
                : status == STATUS_REJECTED ? CAUSE_PROJECTOR
                                            : CAUSE_OTHER,
        .recoveries = app->link_history.recoveries,
        .epoch = app->state->epoch,
    };
}

struct cause cause_of_result(struct app *app, const struct order_result *result)
{
    struct cause cause = cause_of_status(app, status_of(result->outcome));
    if (app->state && result->advice && judge(app, &result->advice->when) == TRUTH_YES)
        cause.when = &result->advice->when;
    return cause;
}

bool cause_has_gone(const struct app *app, const struct cause *cause)
{
    if (cause->kind == CAUSE_OTHER)
        return false;
    return cause->epoch != app->state->epoch ||
           (cause->kind == CAUSE_LINK && cause->recoveries != app->link_history.recoveries) ||
           (cause->when && judge(app, cause->when) == TRUTH_NO);
}
