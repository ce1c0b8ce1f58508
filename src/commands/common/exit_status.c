#include "commands/common/exit_status.h"

enum status status_of(enum outcome outcome)
{
    switch (outcome) {
    case OUTCOME_CONFIRMED:
    case OUTCOME_SENT:
        return STATUS_DONE;
    case OUTCOME_NO_ANSWER:
    case OUTCOME_NOT_SENT:
        return STATUS_NO_LINK;
    case OUTCOME_FORBIDDEN:
    case OUTCOME_NEEDS_AGREEMENT:
        return STATUS_WRONG_CALL;
    case OUTCOME_NOT_APPLIED:
    case OUTCOME_REFUSED:
    case OUTCOME_NO_VALUE:
    case OUTCOME_REPLACED:
        break;
    }
    return STATUS_REJECTED;
}

enum status status_worst(enum status a, enum status b)
{
    return a > b ? a : b;
}
