#include "output/outcome_text.h"

#include "base/text.h"
#include "output/link_advice.h"
#include "output/reason_text.h"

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

/* Appends the start of a cause that has details. */
static void add_details(struct buffer *out, const struct order_result *result,
                        const struct state *state)
{
    const struct order_cause *cause = &result->cause;
    enum order_cause_kind kind = cause->kind;
    if (kind == BECAUSE_EARLIER_WRITE_FAILED)
        buffer_printf(out, "it depends on %s, which failed", cause->control->name);
    else if (kind == BECAUSE_LINK_DOWN || kind == BECAUSE_LINK_HEALTH)
        link_advice_problem(out, state);
    else if (kind == BECAUSE_UNACKNOWLEDGED && cause->tries <= 1)
        buffer_add_text(out, "it may have arrived, so it was not sent again");
    else if (kind == BECAUSE_UNACKNOWLEDGED)
        buffer_printf(out, "%u tries got no acknowledgement", cause->tries);
    else if (kind == BECAUSE_LOCKED_OUT)
        reason_add_lockout(out, &cause->lockout);
    else if (kind == BECAUSE_ROUNDED)
        buffer_printf(out, "the projector rounded %.10g to %s", cause->wanted, result->value.text);
    else if (kind == BECAUSE_MAY_BE_ROUNDED)
        buffer_printf(out, "it reads %s, which may be its nearest step to %.10g",
                      result->value.text, cause->wanted);
    else if (kind == BECAUSE_UNLISTED)
        buffer_printf(out, "%s reads %s, which the model does not list",
                      cause->control == result->control || cause->unread ? "it"
                                                                         : cause->control->name,
                      result->value.text);
    else if (kind >= BECAUSE_OTHER_VALUE && kind <= BECAUSE_MAY_BE_LOCKED_OUT)
        buffer_printf(out, "%s reads %s",
                      cause->control == result->control ? "it" : cause->control->name,
                      result->value.text);
    if (kind == BECAUSE_LOCKED_OUT && cause->condition)
        buffer_add_text(out, "; ");
    if (kind == BECAUSE_MAY_BE_LOCKED_OUT)
        buffer_printf(out, "; if it was just switched %s, wait up to %ld s",
                      cause->lockout.to_on ? "off" : "on", usec_to_seconds(cause->lockout.left));
}

/* What came for the order's own request says more than "corrupt" or "ignored" does. */
static bool has_telling_evidence(const struct order_result *result, const struct state *state)
{
    const struct evidence *miss = &state->miss;
    const struct control *control = result->cause.unread ? result->cause.unread : result->control;
    bool is_its_own = !control || (miss->command && miss->command->control == control);
    for (size_t i = 0; control && i < control->reads.count; i++)
        is_its_own |= control->reads.items[i].command == miss->command;
    enum order_cause_kind kind = result->cause.kind;
    bool is_told =
        kind == BECAUSE_LINK_DOWN || (kind == BECAUSE_LINK_HEALTH && state->health != HEALTH_OK);
    return result->outcome == OUTCOME_NO_ANSWER && is_its_own && !is_told &&
           kind != BECAUSE_CANCELLED && evidence_has_reply(miss);
}

void outcome_word_cause(struct order_result *result, const struct state *state)
{
    static const char *const words[] = {
        [BECAUSE_READ_ONLY] = "--read-only allows known reads alone",
        [BECAUSE_DANGEROUS] = "it is dangerous and needs agreement",
        [BECAUSE_CANCELLED] = "cancelled",
        [BECAUSE_LINE_BUSY] = "the line was busy for too long",
        [BECAUSE_EARLIER_KEY_LOST] = "the key before it did not get through",
        [BECAUSE_INPUT_CHANGED] = "the input changed, so it was not sent again",
        [BECAUSE_SHARED_FIELD_UNKNOWN] = "a value that shares its frame is not known",
        [BECAUSE_PORT_FULL] = "the port takes no more bytes",
        [BECAUSE_ONLY_ECHOED] = "it was only echoed",
        [BECAUSE_CORRUPT_REPLY] = "the reply was corrupt",
        [BECAUSE_CORRUPT_VALUE] = "the reply was corrupt",
        [BECAUSE_READ_IGNORED] = "the projector answers other questions, but not this one",
        [BECAUSE_DEADLINE] = "the time for it ran out",
        [BECAUSE_UNIT_LACKS_IT] = "this unit lacks it: ",
        [BECAUSE_OUT_OF_RANGE] = "it was not sent, since this unit takes ",
        [BECAUSE_CODE_IS_TAKEN] = "it was not sent, since on this unit its code stands for another",
        [BECAUSE_ONLY_ANNOUNCED] = "the projector only announces errors as they happen",
        [BECAUSE_WRONG_PASSWORD] = "the projector did not take the password",
        [BECAUSE_AT_LIMIT] = ", probably its limit",
        [BECAUSE_BETWEEN_STEPS] = "; its steps pass over that number",
        [BECAUSE_MODE_MAY_FORBID] = "; this input or mode may not allow it",
        [BECAUSE_NO_READ_BACK] = "this unit does not read it back",
        [BECAUSE_UNPROVEN] = "it was received, but reading it back gave no proof",
        [BECAUSE_OFF_AND_SILENT] = "it then stopped answering, as many do in standby",
        [BECAUSE_OFF_AND_REFUSING] = "it then refused to tell its power, as many do in standby",
        [BECAUSE_OFF_AND_UNREACHABLE] = "the connection then closed, as it may in standby",
        [BECAUSE_NOW_LOCKED] = "it now wants its password",
    };
    const struct order_cause *cause = &result->cause;
    struct values values = state_values(state);
    LOCAL_BUFFER(why);
    add_details(&why, result, state);
    if (has_telling_evidence(result, state)) {
        buffer_add_item(&why, "; ", "");
        diagnosis_add_problem(&why, diagnosis_of(state, &state->miss));
    } else if (cause->kind < COUNT_OF(words) && words[cause->kind]) {
        buffer_add_text(&why, words[cause->kind]);
    }
    if (cause->kind == BECAUSE_OUT_OF_RANGE)
        range_describe(&why, result->control, state_range(state, result->control));
    if (cause->condition)
        reason_add_condition(&why, cause->condition, &values);

    LOCAL_BUFFER(reason);
    if (cause->unread)
        buffer_printf(&reason, "%s must be read first, and cannot be", cause->unread->name);
    if (cause->refusal)
        buffer_add_item(&reason, ": ", cause->refusal);
    if (why.size > 0)
        buffer_add_item(&reason, cause->refusal ? "; " : ": ", buffer_text(&why));
    text_copy(result->reason, sizeof result->reason, buffer_text(&reason));
}

void outcome_describe(struct buffer *out, const struct order_result *result)
{
    if (result->control) {
        buffer_add_text(out, result->control->short_name);
        if (result->outcome == OUTCOME_CONFIRMED && result->has_value)
            buffer_printf(out, " %s", result->value.text);
        buffer_add_text(out, ": ");
    }
    buffer_add_text(out, outcome_name(result->outcome));
    if (*result->reason)
        buffer_printf(out, ": %s", result->reason);
}
