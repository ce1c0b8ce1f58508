/* press: presses remote keys, and runs actions. */
#include "commands/common/write_list.h"
#include "commands/subcommand_list.h"

static json_t *json_of_unsent(const struct job *job)
{
    json_t *results = json_array();
    for (size_t i = 0; i < job->argument_count; i++)
        json_array_append_new(results, write_list_json_of_unsent(job, job->arguments[i]));
    return results;
}

static enum status run_press(struct job *job)
{
    struct write_list list = {0};
    struct error error;
    enum status status = job_need_model(job);
    for (size_t i = 0; status == STATUS_DONE && i < job->argument_count; i++) {
        const struct control *key =
            model_require_key(job->connection->model, job->arguments[i], &error);
        if (key)
            write_list_add(&list, key, NULL);
        else
            status = job_refuse(job, &error);
    }
    if (status == STATUS_DONE)
        status = write_list_send(&list, job);
    if (!job->result->is_complete)
        result_set_shape(job->result, json_of_unsent(job), NULL);
    write_list_free(&list);
    return status;
}

const struct subcommand subcommand_press = {
    .name = "press",
    .usage = "NAME...",
    .summary = "press remote keys, or run actions",
    .details = "A key is never sent twice, and the rest are not sent after one that fails.",
    .takes = TAKES_PRESSABLE,
    .fewest_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .run = run_press,
};
