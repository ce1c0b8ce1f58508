#include "commands/subcommand_list.h"

#include "base/text.h"
#include "output/json.h"

#define ADDRESS_OF(name) &subcommand_##name,
const struct subcommand *const subcommands[] = {EACH_SUBCOMMAND(ADDRESS_OF) NULL};

const struct subcommand *subcommand_find(const char *name)
{
    const struct subcommand *const *subcommand = subcommands;
    while (*subcommand && !text_alike((*subcommand)->name, name))
        subcommand++;
    return *subcommand;
}

const char *subcommand_nearest(const char *name)
{
    struct nearest nearest = {0};
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++)
        nearest_offer(&nearest, name, (*subcommand)->name);
    return nearest.best;
}

bool subcommand_takes_option(const struct subcommand *subcommand, const struct options *options,
                             enum option_id id)
{
    uint64_t allowed =
        (subcommand ? subcommand->options : 0) |
        (options_has(options, OPTION_DEMO) ? subcommand_sim.options & ~OPTION_BIT(OPTION_LISTEN)
                                           : 0);
    return option_infos[id].scope != SCOPE_COMMAND || allowed & OPTION_BIT(id);
}

bool subcommand_check(const struct subcommand *subcommand, const struct options *options,
                      struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (options_has(options, id) && !subcommand_takes_option(subcommand, options, id))
            return error_set(error, "--%s does not go with %s", option_infos[id].name,
                             subcommand->name);
    }
    size_t count = options->words.count > 0 ? options->words.count - 1 : 0;
    if (count < subcommand->fewest_arguments || count > subcommand->most_arguments)
        return error_set(error, "too %s arguments; usage: %s%s%s",
                         count < subcommand->fewest_arguments ? "few" : "many", subcommand->name,
                         *subcommand->usage ? " " : "", subcommand->usage);
    return true;
}

enum status subcommand_run(const struct subcommand *subcommand, struct job *job)
{
    struct result *result = job->result;
    enum status status = subcommand->run(job);
    if (result->is_complete || status == STATUS_WRONG_CALL)
        return status;
    /* Detection may have found the model since the shape was set. */
    if (result->problem_key && job->connection->model &&
        json_is_null(json_object_get(result->document, "model")))
        json_object_set_new(result->document, "model", json_of_text(job->connection->model->id));
    result_finish(result);
    return status;
}
