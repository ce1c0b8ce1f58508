/* sim: runs a simulated projector until it is stopped. */
#include "base/text.h"
#include "commands/subcommand_list.h"
#include "output/json.h"
#include "sim/faults.h"

struct name_list {
    json_t *array;
    struct table table;
};

static void add_name(void *context, const char *name, const char *description)
{
    struct name_list *list = context;
    json_array_append_new(list->array, json_pack("{s:o, s:o}", "name", json_of_text(name),
                                                 "description", json_of_text(description)));
    TABLE_ADD(&list->table, name, description);
}

static bool wants_list(const struct job *job, enum option_id id)
{
    const struct texts *given = &job->options->given[id];
    for (size_t i = 0; i < given->count; i++) {
        if (text_alike(given->items[i], "list"))
            return true;
    }
    return false;
}

static enum status list_names(const struct job *job,
                              void (*each)(const struct model *, sim_name_visitor *, void *))
{
    struct name_list list = {.array = json_array()};
    each(job->connection->model, add_name, &list);
    result_add_table(job->result, &list.table);
    result_set_document(job->result, list.array);
    return STATUS_DONE;
}

static bool prepare(const struct job *job, struct sim_options *sim, struct error *error)
{
    struct connection *connection = job->connection;
    const char *side = options_text(job->options, OPTION_LISTEN);
    if (options_has(job->options, OPTION_PORT))
        return error_set(error, "sim takes its place from --listen, not from --port");
    if (!connection->model && !connection_load_model(connection, DEMO_MODEL, error))
        return false;
    struct address address = connection_sim_options(connection).link.address;
    if (side && !address_parse_side(&address, side, error))
        return false;
    connection_choose_form(connection, address_is_network(&address));
    *sim = connection_sim_options(connection);
    sim->link.address = address;
    return sim_options_check(sim, connection->model, error);
}

static enum status run_sim(struct job *job)
{
    struct sim_options sim;
    struct error error;
    job_set_shape(job, "address");
    if (wants_list(job, OPTION_FAULT))
        return list_names(job, sim_each_fault);
    if (wants_list(job, OPTION_STATE))
        return list_names(job, sim_each_state);
    if (!prepare(job, &sim, &error))
        return job_refuse(job, &error);
    const struct model *model = job->connection->model;
    struct sim_server *server = sim_server_start(model, &sim, &error);
    if (!server)
        return job_fail_error(job, STATUS_NO_LINK, &error);
    const char *address = ADDRESS_TEXT(sim_server_address(server));
    result_set_line(job->result, address,
                    json_pack("{s:o, s:o}", "address", json_of_text(address), "model",
                              json_of_text(model->id)));
    job_warn(job, "simulating %s; Ctrl-C stops it", model->name);
    job_wait(job, -1);
    sim_server_stop(server);
    return STATUS_DONE;
}

const struct subcommand subcommand_sim = {
    .name = "sim",
    .usage = "[--listen SIDE] [--state STATE] [--speed N] [--fault NAME]",
    .summary = "run a simulated projector",
    .details =
        "Its first line of output is the address to connect to. SIDE is pty, a device, or "
        "tcp://ADDRESS:PORT. STATE is a power state, standby unless given. --speed hurries "
        "warm-up and cooling. --fault may be repeated; --fault list and --state list name them. "
        "--demo takes the last three too.",
    .options = OPTION_BIT(OPTION_LISTEN) | OPTION_BIT(OPTION_STATE) | OPTION_BIT(OPTION_SPEED) |
               OPTION_BIT(OPTION_FAULT),
    .is_shell_only = true,
    .run = run_sim,
};
