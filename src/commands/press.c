/* press: presses remote keys, and runs actions. */
#include "commands/common/write_list.h"
#include "commands/subcommand_list.h"

static enum status run_press(struct job *job)
{
    struct write_list list = {.job = job};
    struct error error;
    enum status status = job_need_model(job);
    for (size_t i = 0; i < job->argument_count; i++) {
        struct order *order = &write_list_add(&list, job->arguments[i])->order;
        if (status != STATUS_DONE)
            continue;
        const struct control *key =
            model_require_key(job->connection->model, job->arguments[i], &error);
        if (key)
            *order = order_write(key, NULL);
        else
            status = job_refuse(job, &error);
    }
    return write_list_finish(&list, status);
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
