/* models: lists the model files, shipped and the user's own. */
#include <string.h>

#include "commands/subcommand_list.h"
#include "model/catalog.h"
#include "output/json.h"

static json_t *json_of_model(const struct model *model)
{
    json_t *aliases = json_array();
    for (size_t i = 0; i < model->alias_count; i++)
        json_array_append_new(aliases, json_string(model->aliases[i]));
    return json_pack("{s:s, s:s, s:o, s:s, s:o, s:o, s:o}", "id", model->id, "name", model->name,
                     "aliases", aliases, "family", model->family, "baud",
                     model->is_network_only ? json_null() : json_integer(model->line.baud),
                     "tcp-port", model->tcp_port ? json_integer(model->tcp_port) : json_null(),
                     "file", json_of_text(model->path));
}

static void add_model_row(struct table *table, const struct model *model)
{
    LOCAL_BUFFER(link);
    LOCAL_BUFFER(names);
    if (!model->is_network_only)
        buffer_add_text(&link, LINE_TEXT(&model->line));
    if (model->tcp_port)
        buffer_printf(&link, "%sTCP %u", link.size ? ", " : "", model->tcp_port);
    buffer_add_text(&names, model->name);
    for (size_t i = 0; i < model->alias_count; i++) {
        if (!strstr(model->name, model->aliases[i]))
            buffer_add_item(&names, ", ", model->aliases[i]);
    }
    TABLE_ADD(table, model->id, buffer_text(&link), buffer_text(&names));
}

static enum status run_models(struct job *job)
{
    struct catalog catalog;
    struct table table = {0};
    json_t *array = json_array();
    catalog_load(&catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        json_array_append_new(array, json_of_model(catalog.models[i]));
        add_model_row(&table, catalog.models[i]);
        job_warn_of_model(job, catalog.models[i]);
    }
    result_add_table(job->result, &table);
    result_set_document(job->result, array);
    /* One broken file must not take the list away from a script. */
    for (size_t i = 0; i < catalog.mistake_count; i++)
        job_warn_error(job, &catalog.mistakes[i]);
    catalog_free(&catalog);
    return STATUS_DONE;
}

const struct subcommand subcommand_models = {
    .name = "models",
    .usage = "",
    .summary = "list the models",
    .run = run_models,
};
