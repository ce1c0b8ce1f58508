/* status: reads and shows what the console's status panel shows. */
#include "commands/status_reads.h"
#include "commands/subcommand_list.h"
#include "output/json.h"
#include "output/picture_text.h"

static void add_cell(struct table *table, const char *label, struct cell cell)
{
    LOCAL_TEXT(text) = xasprintf("%s%s", cell.text, cell.is_stale ? " (stale)" : "");
    TABLE_ADD(table, label, text);
}

static void add_panel(struct job *job, usec read_at)
{
    const struct state *state = job_state(job);
    const struct model *model = state->model;
    struct table table = {0};
    LOCAL_BUFFER(link);
    connection_describe(&link, job->connection, state);
    buffer_add_item(&link, ", ", panel_health(state).text);
    TABLE_ADD(&table, "Model", model->name);
    TABLE_ADD(&table, "Link", buffer_text(&link));
    add_cell(&table, "Power", panel_power(state, read_at));
    add_cell(&table, "Input", panel_control(state, model->input, read_at));
    struct cell picture = picture_reasons(state, read_at);
    if (*picture.text)
        add_cell(&table, "Picture", picture);
    for (size_t i = 0; i < model->panel_count; i++) {
        if (panel_has_row(state, &model->panel[i]))
            add_cell(&table, model->panel[i].label, panel_row(state, &model->panel[i], read_at));
    }
    LOCAL_LARGE(struct unit_errors, errors);
    panel_errors(errors, state);
    add_cell(&table, "Errors", panel_control(state, model->errors, read_at));
    for (size_t i = 0; i < errors->count; i++) {
        LOCAL_TEXT(advice) = xasprintf("%s: %s", errors->items[i].name, errors->items[i].advice);
        if (*errors->items[i].advice)
            TABLE_ADD(&table, "", advice);
    }
    result_add_table(job->result, &table);
}

static enum status run_status(struct job *job)
{
    usec called_at = clock_now();
    job_set_shape(job, "power input lamp-hours errors");
    enum status status = job_need_model(job);
    if (status == STATUS_DONE && !job->connection->model->probe)
        status = job_fail(job, STATUS_WRONG_CALL, "%s has nothing to read; use 'send'",
                          job->connection->model->id);
    if (status != STATUS_DONE || (status = job_need_session(job)) != STATUS_DONE)
        return status;
    usec began_at = clock_now();
    status = status_reads_run(job, called_at);
    if (status == STATUS_DONE)
        add_panel(job, began_at);
    json_t *document = json_of_status(job_state(job));
    json_object_set_new(document, "simulated", json_boolean(job_is_demo(job)));
    result_set_document(job->result, document);
    return status;
}

const struct subcommand subcommand_status = {
    .name = "status",
    .usage = "",
    .summary = "show power, input, lamp hours and errors",
    .only_reads = true,
    .run = run_status,
};
