/* Reads every control once, and judges how each reply compares with the model. */
#pragma once

#include "commands/commissioning/readout.h"

/* In the order of the list, which ends with what matters most. */
enum verdict {
    VERDICT_MATCHING,
    VERDICT_SKIPPED, /* not asked, since the unit has said that it lacks the control */
    VERDICT_REFUSED,
    VERDICT_SILENT,
    VERDICT_UNEXPECTED,
    VERDICT_COUNT,
};

/* The serial number is masked in all of it. */
struct finding {
    const struct control *control;
    enum verdict verdict;
    bool is_foreseen; /* refused or silent, and the model says that it is so in this state */
    bool has_value;
    struct value value;
    const char *reason;  /* may be empty */
    struct span request; /* either may be empty */
    struct span reply;
    size_t record_count; /* how many records there were once it was read */
};

struct findings {
    struct finding *items; /* in the job's arena */
    size_t count;
    bool is_captured;
};

/* `readout` has begun, and tells afterwards whether it was stopped. Any capture gets the traffic at
 * the end, with the serial number masked. */
void findings_gather(struct findings *findings, struct readout *readout);
/* The unit is not as its model says. */
bool finding_differs(const struct finding *finding);
