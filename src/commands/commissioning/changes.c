#include "commands/commissioning/changes.h"

#include "base/text.h"
#include "commands/commissioning/prompts.h"

struct change *changes_add(struct changes *changes, const struct control *control,
                           const struct setting *before, const struct value *wanted)
{
    struct change *change = ARENA_PUSH(&changes->arena, changes->items, changes->count);
    *change = (struct change){
        .control = control,
        .before = *before,
        .wanted = *wanted,
        .result = {.kind = ORDER_WRITE, .control = control, .outcome = OUTCOME_NOT_SENT},
    };
    return change;
}

struct change *changes_find(const struct changes *changes, const struct control *control)
{
    for (size_t i = changes->count; i-- > 0;) {
        if (changes->items[i].control == control)
            return &changes->items[i];
    }
    return NULL;
}

enum status changes_status(const struct changes *done)
{
    enum status status = STATUS_DONE;
    for (size_t i = 0; i < done->count; i++) {
        const struct change *change = &done->items[i];
        status = status_worst(status, change->is_held_back ? STATUS_REJECTED
                                                           : status_of(change->result.outcome));
    }
    return status;
}

void changes_free(struct changes *changes)
{
    arena_free(&changes->arena);
    *changes = (struct changes){0};
}

static const char *before_text(const struct change *change)
{
    return change->before.has_value ? change->before.value.text : "not read";
}

static void show_omissions(const struct job *job, const struct snapshot *snapshot)
{
    struct buffer wished = {0};
    for (size_t i = 0; i < snapshot->omission_count; i++) {
        const struct omission *omission = &snapshot->omissions[i];
        if (omission->is_wished)
            buffer_add_item(&wished, ", ", omission->name);
        else
            prompt_say(job, "Skipped %s = %s: %s", omission->name, omission->value,
                       omission->reason);
    }
    if (wished.size > 0)
        prompt_say(job, "Left out: %s", buffer_text(&wished));
    buffer_free(&wished);
}

void changes_show_plan(const struct job *job, const struct changes *plan,
                       const struct snapshot *snapshot)
{
    if (job_wants_json(job))
        return;
    size_t total = setting_values_count(snapshot_settings(snapshot));
    show_omissions(job, snapshot);
    if (plan->count == 0) {
        prompt_say(job, "Nothing to change: no differences in %zu setting%s.", total,
                   text_plural(total));
        return;
    }
    struct table table = {0};
    TABLE_ADD(&table, "Setting", "Now", "New", "");
    for (size_t i = 0; i < plan->count; i++) {
        const struct change *change = &plan->items[i];
        TABLE_ADD(&table, change->control->name, before_text(change), change->wanted.text,
                  change->before.reason);
    }
    prompt_say(job, "Plan: %zu change%s to the %s%s", plan->count, text_plural(plan->count),
               job->connection->target->is_demo ? "simulated " : "", snapshot->model->name);
    table_print(&table, job);
    if (total > 1 && changes_find(plan, snapshot->model->input))
        prompt_say(job, "The other settings are compared again once the input has changed.");
}

static void show_summary(const struct job *job, const struct changes *done)
{
    struct buffer summary = {0};
    for (enum outcome outcome = 0; outcome <= OUTCOME_REPLACED; outcome++) {
        size_t count = 0;
        for (size_t i = 0; i < done->count; i++)
            count += done->items[i].result.outcome == outcome;
        if (count > 0)
            buffer_printf(&summary, "%s%zu %s", summary.size ? ", " : "", count,
                          outcome_name(outcome));
    }
    prompt_say(job, "%s.", buffer_text(&summary));
    buffer_free(&summary);
}

static void show_advice(const struct job *job, const struct changes *done)
{
    const struct advice *given = NULL;
    for (size_t i = 0; i < done->count; i++) {
        const struct order_result *result = &done->items[i].result;
        if (!result->advice || result->advice == given)
            continue;
        given = result->advice;
        prompt_say(job, "%s", given->text);
        if (job_is_in_console(job))
            job->user->show_result(job->user->context, result);
    }
}

void changes_show_outcomes(const struct job *job, const struct changes *done)
{
    if (job_wants_json(job) || done->count == 0)
        return;
    struct table table = {0};
    TABLE_ADD(&table, "");
    TABLE_ADD(&table, "Setting", "Was", "New", "Outcome");
    for (size_t i = 0; i < done->count; i++) {
        const struct change *change = &done->items[i];
        struct buffer outcome = {0};
        buffer_add_text(&outcome, outcome_name(change->result.outcome));
        if (*change->result.reason)
            buffer_add_item(&outcome, ": ", change->result.reason);
        TABLE_ADD(&table, change->control->name, before_text(change), change->wanted.text,
                  buffer_text(&outcome));
        buffer_free(&outcome);
    }
    table_print(&table, job);
    show_summary(job, done);
    show_advice(job, done);
}

json_t *changes_json(const struct changes *changes, bool has_outcomes)
{
    json_t *array = json_array();
    for (size_t i = 0; i < changes->count; i++) {
        const struct change *change = &changes->items[i];
        json_t *row = json_pack("{s:s, s:o, s:o}", "name", change->control->name, "from",
                                setting_json(&change->before, change->control), "to",
                                json_of_value(&change->wanted, change->control));
        if (has_outcomes)
            json_object_update_new(row, json_of_result(&change->result));
        json_array_append_new(array, row);
    }
    return array;
}

json_t *omissions_json(const struct snapshot *snapshot)
{
    json_t *object = json_object();
    for (size_t i = 0; i < snapshot->omission_count; i++)
        json_object_set_new(object, snapshot->omissions[i].name,
                            json_of_text(snapshot->omissions[i].reason));
    return object;
}
