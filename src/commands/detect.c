#include "commands/detect.h"

#include "commands/detect_result.h"
#include "commands/subcommand_list.h"
#include "model/catalog.h"
#include "output/json.h"

/* Who gets the outcome. */
enum purpose {
    FOR_ANOTHER_COMMAND,
    FOR_ITS_OWN_SAKE,
};

static bool is_model_fixed(const struct job *job)
{
    return job->connection->model && options_has(job->options, OPTION_MODEL);
}

/* When a running console detects again, the rate that it was started with is what is in doubt. */
static unsigned fixed_baud(const struct job *job)
{
    return job->connection->model && job_is_in_console(job)
               ? 0
               : job->connection->target->overrides.baud;
}

static bool is_on_serial(const struct candidate *candidate, const void *unused)
{
    (void)unused;
    return !candidate->model->is_network_only;
}

static bool has_tcp_port(const struct candidate *candidate, const void *unused)
{
    (void)unused;
    return candidate->model->tcp_port != 0;
}

static bool choose_lineup(struct search *search, struct catalog *catalog, struct error *error)
{
    const struct job *job = search->job;
    const struct address *address = &job->connection->link.address;
    struct arena *arena = &search->arena;
    if (!is_model_fixed(job))
        catalog_load(catalog);
    const struct model **models = arena_array(arena, catalog->count, sizeof(void *));
    for (size_t i = 0; i < catalog->count; i++) {
        struct model *model = arena_array(arena, 1, sizeof *model);
        *model = model_with_overrides(catalog->models[i], &job->connection->target->overrides);
        models[i] = model;
    }
    for (size_t i = 0; i < catalog->mistake_count; i++)
        job_fail(job, STATUS_DONE, "%s", catalog->mistakes[i].message);
    search->lineup = is_model_fixed(job) ? lineup_make(arena, &job->connection->model, 1)
                                         : lineup_make(arena, models, catalog->count);
    const char *subject = is_model_fixed(job) ? job->connection->model->id : "no model file";
    const char *lacks = is_model_fixed(job) ? "has no" : "has a";
    if (search->lineup.count == 0)
        return error_set(error, "%s %s read to detect it by", subject, lacks);
    if (!address_is_network(address) &&
        lineup_filter(arena, search->lineup, is_on_serial, NULL).count == 0)
        return error_set(error, "%s %s serial port; give -p tcp://HOST", subject, lacks);
    if (address_is_network(address) && address->port == 0 &&
        lineup_filter(arena, search->lineup, has_tcp_port, NULL).count == 0)
        return error_set(error, "%s %s TCP port of its own; add one, as in %s:4001", subject, lacks,
                         ADDRESS_TEXT(address));
    return true;
}

/* The console asks for itself, once it has the model. */
static bool ask_password(const struct job *job)
{
    struct link_config *link = &job->connection->link;
    link->has_password =
        !job_is_in_console(job) &&
        job->user->ask_secret(job->user->context, SECRET_FOR_LOGIN, "Network password",
                              link->password, sizeof link->password) &&
        *link->password;
    return link->has_password;
}

static void look(struct search *search)
{
    struct link_config link = search->job->connection->link;
    /* The search copies this many times. trial_open() puts the password back. */
    memory_wipe(link.password, sizeof link.password);
    if (!address_is_network(&link.address)) {
        search_rates(search, &link);
        return;
    }
    search_host(search, &link);
    if (search->finding.needs_password && !link.has_password && ask_password(search->job)) {
        link.has_password = true;
        link.address = search->finding.link.address;
        search->finding = (struct finding){0};
        search->failure = (struct failure){0};
        search_host(search, &link);
    }
}

static bool adopt(const struct search *search, struct error *error)
{
    struct connection *connection = search->job->connection;
    const struct finding *finding = &search->finding;
    const struct model *model = verdict_model(search);
    if (model != connection->model && !connection_load_model(connection, model->path, error))
        return false;
    if (address_is_network(&finding->link.address)) {
        connection->link.address.port = finding->link.address.port;
        /* It answered with no login, so the password is for something else. */
        if (finding->link.login == LOGIN_NONE && model->greeting.size == 0)
            connection->link.login = LOGIN_NONE;
    } else {
        connection_set_line(connection, finding->link.line);
    }
    return true;
}

static enum status conclude(const struct search *search, enum purpose purpose)
{
    const struct job *job = search->job;
    bool is_password_wrong = search->finding.needs_password && search->finding.link.has_password;
    job_progress(job, NULL, 0, 0);
    if (job_is_cancelled(job))
        return job_fail(job, STATUS_NO_LINK, "detection was cancelled");
    if (is_password_wrong && job_is_in_console(job)) {
        job_fail(job, STATUS_DONE, "%s", search->failure.cause.message);
        job->connection->link.has_password = false;
        memory_wipe(job->connection->link.password, sizeof job->connection->link.password);
    } else if (!search->finding.candidate || is_password_wrong) {
        return verdict_fail(search, purpose == FOR_ITS_OWN_SAKE && job_wants_json(job));
    }
    if (purpose == FOR_ITS_OWN_SAKE)
        verdict_print(search);
    else
        verdict_mention(search);
    return STATUS_DONE;
}

static enum status detect(struct job *job, enum purpose purpose)
{
    struct connection *connection = job->connection;
    struct search search = {.job = job, .fixed_baud = fixed_baud(job), .began_at = clock_now()};
    struct catalog catalog = {0};
    struct error error;
    enum status status = STATUS_WRONG_CALL;
    /* Preparing starts the demo, and says what is wrong when there is no port. */
    bool is_sound = ((connection->target->has_address && !connection->target->is_demo) ||
                     connection_prepare(connection, &error)) &&
                    choose_lineup(&search, &catalog, &error) &&
                    journal_open(&search.journal, job, &error);
    if (is_sound) {
        look(&search);
        status = conclude(&search, purpose);
    }
    connection_close(connection);
    if (!is_sound || (status == STATUS_DONE && !adopt(&search, &error)))
        status = job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
    journal_close(&search.journal);
    arena_free(&search.arena);
    catalog_free(&catalog);
    return status;
}

enum status detect_and_adopt(struct job *job)
{
    return detect(job, FOR_ANOTHER_COMMAND);
}

static enum status run_detect(struct job *job)
{
    return detect(job, FOR_ITS_OWN_SAKE);
}

/* Every other failure has printed its own document. */
static json_t *describe_failure(const struct job *job, const char *problem)
{
    (void)job;
    return json_pack("{s:s, s:o, s:n}", "problem", "cancelled", "reason", json_of_text(problem),
                     "advice");
}

const struct subcommand subcommand_detect = {
    .name = "detect",
    .usage = "",
    .summary = "find the protocol and the baud rate, or say what is wrong",
    .details = "It only reads, and only on the port named. --baud fixes the rate, and -m the "
               "model. With tcp://HOST it tries each model's TCP port on that host.",
    .is_shell_only = true,
    .run = run_detect,
    .describe_failure = describe_failure,
};
