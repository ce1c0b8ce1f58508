#include "jobs/json.h"
#include "jobs/verb_list.h"

static bool prepare(const struct job *job, struct sim_options *sim, struct error *error)
{
    struct connection *connection = job->connection;
    const char *side = options_text(job->options, OPTION_LISTEN);
    if (options_has(job->options, OPTION_PORT))
        return error_set(error, "sim takes its place from --listen, not from --port");
    if (!connection_set_demo(connection, error))
        return false;
    *sim = connection_sim_options(connection);
    return sim_options_check(sim, connection->model, error) &&
           (!side || address_parse_side(&sim->link.address, side, error));
}

static enum status run_sim(struct job *job)
{
    struct sim_options sim;
    struct error error;
    if (!prepare(job, &sim, &error))
        return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
    const struct model *model = job->connection->model;
    struct sim_server *server = sim_server_start(model, &sim, &error);
    if (!server)
        return job_fail(job, STATUS_NO_LINK, "%s", error.message);
    const char *address = ADDRESS_TEXT(sim_server_address(server));
    if (job_wants_json(job))
        job_print(job, "{\"address\": \"%s\"}", address);
    else
        job_print(job, "%s", address);
    job_fail(job, STATUS_DONE, "simulating %s; Ctrl-C stops it", model->name);
    job_wait(job, -1);
    sim_server_stop(server);
    return STATUS_DONE;
}

const struct verb verb_sim = {
    .name = "sim",
    .usage = "[--listen SIDE] [--state STATE] [--speed N] [--fault NAME]",
    .summary = "run a simulated projector",
    .details = "Its first line of output is the address to connect to. SIDE is pty, a device, or "
               "tcp://ADDRESS:PORT. STATE is a power state, standby unless given. --speed hurries "
               "warm-up and cooling. --fault may be repeated; --fault list names the faults. "
               "--demo takes the last three too.",
    .options = OPTION_BIT(OPTION_LISTEN) | OPTION_BIT(OPTION_STATE) | OPTION_BIT(OPTION_SPEED) |
               OPTION_BIT(OPTION_FAULT),
    .is_shell_only = true,
    .run = run_sim,
};
