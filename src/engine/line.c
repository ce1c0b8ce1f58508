#include "engine/line.h"

bool line_is_in_step(const struct line_view *line)
{
    return line->has_synced && owed_is_clear(watcher_owed(line->watcher));
}

bool line_needs_sync(const struct line_view *line, const struct command *read)
{
    if (read->is_tagged)
        return read != line->model->probe && !owed_is_clear(watcher_owed(line->watcher));
    return read != line->model->probe && !line_is_in_step(line);
}

const struct command *line_read_command(const struct line_view *line, const struct control *control)
{
    struct values values = state_last_values(line->state);
    return variants_pick(&control->reads, &values);
}

/* On a silent line the probe alone goes out, so that one other query settles all its debts. */
const struct command *line_sync_command(const struct line_view *line)
{
    const struct model *model = line->model;
    const struct owed *owed = watcher_owed(line->watcher);
    const struct command *best = model->probe;
    if (watcher_exchange(line->watcher)->result == EXCHANGE_SILENT)
        return best;
    for (size_t i = 0; i < model->sync.count; i++) {
        const struct command *command = line_read_command(line, model->sync.items[i]);
        if (owed_position(owed, command) > owed_position(owed, best))
            best = command;
    }
    return best;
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
