/* Why something failed, kept so that the complaint about it can go when the cause has. */
#ifndef UI_CAUSE_H
#define UI_CAUSE_H

#include "commands/job.h"
#include "engine/order.h"
#include "ui/screen.h"

/* Start with {0}. */
struct link_history {
    bool is_bad;
    uint64_t recoveries;
};

/* {0} is one that never goes. */
struct cause {
    enum {
        CAUSE_OTHER,
        CAUSE_LINK,
        CAUSE_PROJECTOR,
    } kind;
    uint64_t recoveries;
    uint64_t epoch;
    const struct condition *when; /* of the model's advice, if that was known to hold */
};

/* Call it when the state has changed. */
void cause_follow_link(struct app *app);

struct cause cause_of_result(struct app *app, const struct order_result *result);
struct cause cause_of_status(struct app *app, enum status status);
/* Whether the link has recovered since, the power or the input has changed, or the advice no
 * longer applies. */
bool cause_has_gone(const struct app *app, const struct cause *cause);

#endif
