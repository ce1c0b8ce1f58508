#include "engine/sync.h"

bool line_is_in_step(const struct line_view *line)
{
    return line->has_synced && unanswered_is_clear(tracker_unanswered(line->tracker));
}

bool line_needs_sync(const struct line_view *line, const struct command *read)
{
    const struct command *last = tracker_exchange(line->tracker)->command;
    if (read == line->model->probe)
        return false;
    /* Until a query has shown whether the link echoes, a write's echo could pass for a value. */
    if (read->is_tagged && (!last || last->kind == COMMAND_READ))
        return !unanswered_is_clear(tracker_unanswered(line->tracker));
    return !line_is_in_step(line);
}

const struct command *line_read_command(const struct line_view *line, const struct control *control)
{
    struct values values = state_last_values(line->state);
    return variants_pick(&control->reads, &values);
}

static const struct value *find_only_value(const void *value, const struct control *control)
{
    (void)control;
    return value;
}

/* The first debt whose reply one of this control's replies could be taken for. */
static size_t first_lookalike(const struct line_view *line, const struct control *control)
{
    const struct command *read = line_read_command(line, control);
    const struct unanswered *owed = tracker_unanswered(line->tracker);
    const struct framing *framing = &line->model->framing;
    struct pattern_context context = {WIRE_REPLY, false, read->request.tokens[0].bytes};
    struct buffer reply = {0};
    size_t first = unanswered_position(owed, read);
    for (size_t i = 0; !read->is_tagged && first > 0 && i < control->choice_count; i++) {
        struct value value;
        value_from_choice(&value, &control->choices[i]);
        buffer_clear(&reply);
        if (!pattern_render(&reply, &read->answers[0].shapes.items[0], &context,
                            &(struct values){find_only_value, &value}))
            continue;
        framing->kind->wrap(framing, WIRE_REPLY, &reply);
        struct match claim =
            unanswered_match(owed, line->model, buffer_span(&reply), context.request, false);
        first = claim.is_found && claim.index < first ? claim.index : first;
    }
    buffer_free(&reply);
    return first;
}

const struct command *line_sync_command(const struct line_view *line)
{
    const struct control_list *candidates = &line->model->sync;
    const struct exchange *last = tracker_exchange(line->tracker);
    /* On a silent line the probe alone goes out, so that one other query settles all its debts. */
    if (last->result == EXCHANGE_SILENT &&
        (!last->command || last->command->is_sync || line->state->health != HEALTH_OK))
        return line->model->probe;
    const struct control *best = candidates->items[0];
    struct values values = state_values(line->state);
    for (size_t i = 1; i < candidates->count; i++) {
        if (condition_judge(&candidates->items[i]->read_needs, &values) != TRUTH_NO &&
            first_lookalike(line, candidates->items[i]) > first_lookalike(line, best))
            best = candidates->items[i];
    }
    return line_read_command(line, best);
}

const struct control *line_unknown_in(const struct line_view *line,
                                      const struct condition *condition, usec since)
{
    struct values values = state_values(line->state);
    if (condition_judge(condition, &values) != TRUTH_UNKNOWN)
        return NULL;
    for (size_t i = 0; i < condition->count; i++) {
        const struct control *control = condition->clauses[i].control;
        if (control->reads.count > 0 && !state_value(line->state, control) &&
            state_reading(line->state, control)->tried_at < since)
            return control;
    }
    return NULL;
}

static const struct control *unknown_in_variants(const struct line_view *line,
                                                 const struct variants *variants, usec since)
{
    const struct control *unknown = NULL;
    for (size_t i = 0; !unknown && i < variants->count; i++)
        unknown = line_unknown_in(line, &variants->items[i].when, since);
    return unknown;
}

const struct control *line_prerequisite(const struct line_view *line, const struct control *control,
                                        usec since)
{
    const struct control *unknown = line_unknown_in(line, &control->only_if, since);
    unknown = unknown ? unknown : unknown_in_variants(line, &control->reads, since);
    return unknown ? unknown : unknown_in_variants(line, &control->writes, since);
}
