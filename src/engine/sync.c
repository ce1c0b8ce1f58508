#include "engine/sync.h"

enum {
    UNLIKE_A_CODE = 999
};

bool sync_is_in_step(const struct knowledge *known)
{
    /* The unit may hold typed bytes that it did not answer, and join the next request to them. */
    const struct exchange *last = tracker_exchange(known->tracker);
    return known->has_synced && (last->command || exchange_was_answered(last)) &&
           unanswered_is_clear(tracker_unanswered(known->tracker));
}

bool sync_is_needed(const struct knowledge *known, const struct command *read)
{
    const struct command *last = tracker_exchange(known->tracker)->command;
    if (read == known->model->probe)
        return false;
    /* Until a query has shown whether the link echoes, a write's echo could pass for a value. */
    if (read->is_tagged && (!last || last->kind == COMMAND_READ))
        return !unanswered_is_clear(tracker_unanswered(known->tracker));
    return !sync_is_in_step(known);
}

/* The position of the oldest unanswered request whose reply could look like one of this control's.
 * The later that is, the more requests a read of the control settles. */
static size_t first_lookalike(const struct knowledge *known, const struct control *control)
{
    const struct command *read = knowledge_read_command(known, control);
    const struct unanswered *unanswered = tracker_unanswered(known->tracker);
    const struct framing *framing = &known->model->framing;
    struct pattern_context context = {WIRE_REPLY, false, read->request.tokens[0].bytes};
    LOCAL_BUFFER(reply);
    size_t first = unanswered_position(unanswered, read);
    /* Each choice may come. A number is taken to stay as it is, or to be one that no code is. */
    const struct reading *last = state_reading(known->state, control);
    size_t count = control->choice_count + (control->type == TYPE_NUMBER);
    for (size_t i = 0; !read->is_tagged && first > 0 && i < count; i++) {
        struct value value;
        if (i < control->choice_count)
            value_from_choice(&value, &control->choices[i]);
        else
            value_from_number(&value, control,
                              last->has_value ? last->value.number : UNLIKE_A_CODE);
        struct values values = values_of_one(&value);
        buffer_clear(&reply);
        if (!pattern_render(&reply, &read->answers[0].shapes.items[0], &context, &values))
            continue;
        framing->kind->wrap(framing, WIRE_REPLY, &reply);
        struct match match =
            unanswered_match(unanswered, known->model, buffer_span(&reply), context.request, false);
        first = match.is_found && match.index < first ? match.index : first;
    }

    return first;
}

const struct command *sync_command(const struct knowledge *known)
{
    const struct control_list *candidates = &known->model->sync;
    const struct exchange *last = tracker_exchange(known->tracker);
    /* On a silent line, send only the probe. All that is unanswered is then alike, and one query
     * of another kind gets back in step. */
    if (last->result == EXCHANGE_SILENT &&
        (!last->command || last->command->is_sync || known->state->health != HEALTH_OK))
        return known->model->probe;
    const struct control *best = candidates->items[0];
    for (size_t i = 1; i < candidates->count; i++) {
        if (knowledge_judge(known, &candidates->items[i]->read_needs) != TRUTH_NO &&
            first_lookalike(known, candidates->items[i]) > first_lookalike(known, best))
            best = candidates->items[i];
    }
    return knowledge_read_command(known, best);
}
