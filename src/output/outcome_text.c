#include "output/outcome_text.h"

#include "base/text.h"
#include "output/status_text.h"

const char *outcome_name(enum outcome outcome)
{
    static const char *const names[] = {
        [OUTCOME_CONFIRMED] = "confirmed",      [OUTCOME_SENT] = "sent",
        [OUTCOME_NOT_APPLIED] = "not applied",  [OUTCOME_REFUSED] = "refused",
        [OUTCOME_NO_ANSWER] = "no answer",      [OUTCOME_NO_VALUE] = "no value",
        [OUTCOME_NOT_SENT] = "not sent",        [OUTCOME_FORBIDDEN] = "not sent",
        [OUTCOME_NEEDS_AGREEMENT] = "not sent", [OUTCOME_REPLACED] = "replaced",
    };
    return names[outcome];
}

static void describe_read_back(struct buffer *out, const struct order_result *result)
{
    const struct order_cause *cause = &result->cause;
    buffer_printf(out, "%s reads %s",
                  cause->control == result->control ? "it" : cause->control->name,
                  result->value.text);
    if (cause->kind == BECAUSE_AT_LIMIT)
        buffer_add_text(out, ", probably its limit");
    else if (cause->kind == BECAUSE_MODE_MAY_FORBID)
        buffer_add_text(out, "; this input or mode may not allow it");
    else if (cause->kind == BECAUSE_MAY_BE_LOCKED_OUT)
        buffer_printf(out, "; if it was just switched %s, wait up to %ld s",
                      cause->lockout.to_on ? "off" : "on", usec_to_seconds(cause->lockout.left));
}

/* Returns the words for a kind that needs no details. Appends those for any other. */
static const char *describe_kind(struct buffer *out, const struct order_result *result,
                                 const struct state *state)
{
    const struct order_cause *cause = &result->cause;
    switch (cause->kind) {
    case BECAUSE_NONE:
    case BECAUSE_BLOCKED:
        break;
    case BECAUSE_READ_ONLY:
        return "--read-only allows known reads alone";
    case BECAUSE_DANGEROUS:
        return "it is dangerous and needs agreement";
    case BECAUSE_CANCELLED:
        return "cancelled";
    case BECAUSE_LINE_BUSY:
        return "the line was busy for too long";
    case BECAUSE_EARLIER_KEY_LOST:
        return "the key before it did not get through";
    case BECAUSE_EARLIER_WRITE_FAILED:
        buffer_printf(out, "it depends on %s, which failed", cause->control->name);
        break;
    case BECAUSE_INPUT_CHANGED:
        return "the input changed, so it was not sent again";
    case BECAUSE_SHARED_FIELD_UNKNOWN:
        return "a value that shares its frame is not known";
    case BECAUSE_LINK_DOWN:
        return state->problem_text;
    case BECAUSE_LINK_HEALTH:
        panel_link_problem(out, state);
        break;
    case BECAUSE_PORT_FULL:
        return "the port takes no more bytes";
    case BECAUSE_ONLY_ECHOED:
        return "it was only echoed";
    case BECAUSE_CORRUPT_REPLY:
        return "the reply was corrupt";
    case BECAUSE_CORRUPT_VALUE:
        return "the reply was corrupt or its value impossible";
    case BECAUSE_READ_IGNORED:
        return "the projector answers other questions, but not this one";
    case BECAUSE_UNACKNOWLEDGED:
        if (cause->tries <= 1)
            return "it may have arrived, so it was not sent again";
        buffer_printf(out, "%u tries got no acknowledgement", cause->tries);
        break;
    case BECAUSE_UNIT_LACKS_IT:
        return "this unit lacks it: ";
    case BECAUSE_LOCKED_OUT:
        lockout_describe(out, &cause->lockout);
        return cause->condition ? "; " : "";
    case BECAUSE_WRONG_PASSWORD:
        return "the projector did not take the password";
    case BECAUSE_OTHER_VALUE:
    case BECAUSE_AT_LIMIT:
    case BECAUSE_MODE_MAY_FORBID:
    case BECAUSE_MAY_BE_LOCKED_OUT:
        describe_read_back(out, result);
        break;
    case BECAUSE_NO_READ_BACK:
        return "this unit does not read it back";
    case BECAUSE_UNPROVEN:
        return "it was received, but reading it back gave no proof";
    case BECAUSE_NOW_LOCKED:
        return "it now wants its password";
    }
    return "";
}

void outcome_word_cause(struct order_result *result, const struct state *state)
{
    const struct order_cause *cause = &result->cause;
    struct values values = state_values(state);
    struct buffer why = {0};
    buffer_add_text(&why, describe_kind(&why, result, state));
    if (cause->condition)
        condition_explain(&why, cause->condition, &values);

    struct buffer reason = {0};
    if (cause->unread)
        buffer_printf(&reason, "%s must be read first, and cannot be", cause->unread->name);
    if (cause->refusal)
        buffer_add_item(&reason, ": ", cause->refusal);
    if (why.size > 0)
        buffer_add_item(&reason, cause->refusal ? "; " : ": ", buffer_text(&why));
    text_copy(result->reason, sizeof result->reason, buffer_text(&reason));
    buffer_free(&reason);
    buffer_free(&why);
}

void result_describe(struct buffer *out, const struct order_result *result)
{
    if (result->control) {
        buffer_add_text(out, result->control->name);
        if (result->outcome == OUTCOME_CONFIRMED && result->has_value)
            buffer_printf(out, " %s", result->value.text);
        buffer_add_text(out, ": ");
    }
    buffer_add_text(out, outcome_name(result->outcome));
    if (*result->reason)
        buffer_printf(out, ": %s", result->reason);
}
