#include "commands/detect.h"

#include "commands/detect_result.h"
#include "commands/subcommand_list.h"
#include "detect/tcp_port.h"
#include "model/catalog.h"

struct detect_job {
    const struct job *job;
    struct catalog catalog;
    struct detector detector;
};

static void on_progress(void *context, const char *text, size_t done, size_t total)
{
    const struct detect_job *self = context;
    job_progress(self->job, text, done, total);
}

/* A one-shot command reports its incomplete captures as the program ends. */
static void on_capture_failed(void *context, const struct error *error)
{
    const struct detect_job *self = context;
    if (!self->job->user->lacks_trace)
        job_warn_error(self->job, error);
}

static struct candidates make_candidates(struct detect_job *self, bool is_fixed)
{
    const struct connection *connection = self->job->connection;
    struct catalog *catalog = &self->catalog;
    if (!is_fixed)
        catalog_load(catalog);
    for (size_t i = 0; i < catalog->mistake_count; i++)
        job_warn_error(self->job, &catalog->mistakes[i]);
    return candidates_make(&self->detector.arena,
                           is_fixed ? &connection->file
                                    : (const struct model *const *)catalog->models,
                           is_fixed ? 1 : catalog->count, &connection->target->overrides,
                           address_is_network(&connection->link.address));
}

/* The model of -m, or else every model. False if none of them can be at the address. */
static bool choose_candidates(struct detect_job *self, struct error *error)
{
    const struct connection *connection = self->job->connection;
    const struct address *address = &connection->link.address;
    bool is_network = address_is_network(address);
    bool is_fixed = connection->model && options_has(self->job->options, OPTION_MODEL);
    struct candidates all = make_candidates(self, is_fixed);
    const char *subject = is_fixed ? connection->model->id : "no model file";
    const char *lacks = is_fixed ? "has no" : "has a";
    self->detector.candidates = all;
    if (all.count == 0)
        return error_set(error, "%s %s read to detect it by", subject, lacks);
    for (size_t i = 0; i < all.count; i++) {
        const struct model *model = all.items[i].model;
        if (is_network ? address->port != 0 || model->tcp_port != 0 : !model->is_network_only)
            return true;
    }
    if (!is_network)
        return error_set(error, "%s %s serial port; give -p tcp://HOST", subject, lacks);
    return error_set(error, "%s %s TCP port of its own; add one, as in %s:4001", subject, lacks,
                     ADDRESS_TEXT(address));
}

/* False when the capture cannot be opened. */
static bool run_detector(const struct job *job, struct detector *detector, struct error *error)
{
    const struct target *target = job->connection->target;
    const struct link_config *link = &job->connection->link;
    if (!job->connection->model || job->user->trusts_given_baud)
        detector->baud = target->overrides.baud;
    if (!detector_open_capture(detector, target->capture_path, &link->address, error))
        return false;
    detector_run(detector, link, link->address);
    if (detector->finding.needs_password && job_ask_credentials(job, detector->finding.link.login))
        detector_run(detector, link, detector->finding.link.address);
    return true;
}

static bool adopt(struct connection *connection, const struct detect_finding *finding,
                  struct error *error)
{
    const struct model *model = finding->model;
    bool is_loaded = connection->file && connection->file->path == model->path;
    if (!is_loaded && !connection_load_model(connection, model->path, error))
        return false;
    connection_choose_form(connection, model->is_network_form);
    connection->overridden.unit_ids.chosen = model->unit_ids.chosen;
    if (address_is_network(&finding->link.address)) {
        connection->link.address.port = finding->link.address.port;
        /* It answered without its login, so the password is for something else. */
        if (finding->link.login != model->login &&
            (model->greeting.size == 0 || tcp_port_spares(model)))
            connection->link.login = LOGIN_NONE;
    } else {
        connection_set_line(connection, finding->link.line);
    }
    return true;
}

static enum status report(const struct job *job, const struct detector *detector,
                          bool is_own_command)
{
    const struct detect_finding *finding = &detector->finding;
    bool is_password_wrong = finding->needs_password && finding->link.has_password &&
                             !link_config_lacks_user(&finding->link);
    job_progress(job, NULL, 0, 0);
    if (job_is_cancelled(job))
        return job_fail(job, STATUS_NO_LINK, "detection was cancelled");
    if (is_password_wrong && !job->user->leaves_login_to_job) {
        /* The console takes the model, and asks for another password when it connects. */
        job_warn_error(job, &detector->failure.cause);
        job->connection->link.has_password = false;
        memory_wipe(job->connection->link.password, sizeof job->connection->link.password);
    } else if (!finding->model || is_password_wrong) {
        return detect_result_fail(job, detector, is_own_command);
    }
    if (is_own_command)
        detect_result_add(job, detector);
    else if (!job->is_one_of_many)
        detect_result_mention(job, detector);
    return STATUS_DONE;
}

/* Unless it is its own command, it only finds the model for another. */
static enum status detect(struct job *job, bool is_own_command)
{
    struct connection *connection = job->connection;
    struct detect_job self = {.job = job};
    struct error error;
    self.detector =
        (struct detector){on_progress, on_capture_failed, &self, .cancel_fd = job->user->cancel_fd,
                          .checks_all_ports = is_own_command || !job->user->lacks_trace};
    /* Preparing starts the demo, and says what is wrong when there is no port. */
    bool has_run = ((connection->target->has_address && !connection->target->is_demo) ||
                    connection_prepare(connection, &error)) &&
                   choose_candidates(&self, &error) && run_detector(job, &self.detector, &error);
    enum status status = has_run ? report(job, &self.detector, is_own_command) : STATUS_WRONG_CALL;
    if (self.detector.finding.needs_password)
        job->link_problem = LINK_NEEDS_PASSWORD;
    connection_close(connection);
    if (!has_run || (status == STATUS_DONE && !adopt(connection, &self.detector.finding, &error)))
        status = job_refuse(job, &error);
    detector_free(&self.detector);
    catalog_free(&self.catalog);
    return status;
}

enum status detect_and_adopt(struct job *job)
{
    return detect(job, false);
}

static enum status run_detect(struct job *job)
{
    /* The shape stands after a cancel. Every other failure sets a document of its own. */
    result_set_shape(job->result,
                     json_pack("{s:s, s:n, s:n}", "problem", "cancelled", "reason", "advice"),
                     "reason");
    return detect(job, true);
}

const struct subcommand subcommand_detect = {
    .name = "detect",
    .usage = "",
    .summary = "find the protocol and baud rate, or say what is wrong",
    .details = "It only reads, and only on the port named. --baud fixes the rate, and -m the "
               "model. With tcp://HOST it tries each model's TCP port on that host.",
    .is_shell_only = true,
    .run = run_detect,
};
