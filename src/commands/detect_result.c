#include "commands/detect_result.h"

#include "base/escape.h"
#include "model/unit_id.h"
#include "output/json.h"
#include "output/link_advice.h"

static bool is_serial(const struct link_config *link)
{
    return !address_is_network(&link->address);
}

/* Appends "-m a or -m b". */
static void add_other_models(struct buffer *out, struct candidates others)
{
    for (size_t i = 0; i < others.count; i++)
        buffer_printf(out, "%s-m %s", i ? " or " : "", others.items[i].model->id);
}

/* NULL where it answered at its default address, or has none. */
static const char *other_unit_id(const struct model *model)
{
    return model->unit_ids.chosen > 0 ? unit_id_chosen(model)->name : NULL;
}

/* Appends the options that make detection unnecessary. */
static void add_options(struct buffer *out, const struct job *job,
                        const struct detect_finding *finding)
{
    const struct link_config *link = &finding->link;
    if (!is_serial(link) && link->address.port != finding->model->tcp_port &&
        job->connection->link.address.port == 0)
        buffer_printf(out, "-p %s ", ADDRESS_TEXT(&link->address));
    buffer_printf(out, "-m %s", finding->model->id);
    if (is_serial(link) && link->line.baud != finding->model->bauds[0])
        buffer_printf(out, " -b %u", link->line.baud);
    if (other_unit_id(finding->model))
        buffer_printf(out, " --unit-id %s", other_unit_id(finding->model));
}

/* Appends "-m epson (port 3629), -m sony (port 53595)". */
static void add_also(struct buffer *out, const struct detector *detector)
{
    for (size_t i = 0; i < detector->also_count; i++)
        buffer_printf(out, "%s-m %s (port %u)", i ? ", " : "", detector->also[i].model->id,
                      detector->also[i].link.address.port);
}

static json_t *json_of_also(const struct detector *detector)
{
    json_t *array = json_array();
    for (size_t i = 0; i < detector->also_count; i++)
        json_array_append_new(
            array, json_pack("{s:o, s:o}", "model", json_of_text(detector->also[i].model->id),
                             "port", json_of_text(ADDRESS_TEXT(&detector->also[i].link.address))));
    return array;
}

void detect_result_add(const struct job *job, const struct detector *detector)
{
    const struct detect_finding *finding = &detector->finding;
    const struct link_config *link = &finding->link;
    const char *place = ADDRESS_TEXT(&link->address);
    LOCAL_BUFFER(text);
    struct table table = {0};
    TABLE_ADD(&table, "Model", finding->model->id);
    TABLE_ADD(&table, "Name", *finding->name ? finding->name : finding->model->name);
    TABLE_ADD(&table, "Port", job->connection->target->is_demo ? "DEMO (simulated)" : place);
    if (is_serial(link))
        TABLE_ADD(&table, "Line", LINE_TEXT(&link->line));
    if (finding->needs_password)
        TABLE_ADD(&table, "Login",
                  link_config_lacks_user(&finding->link)
                      ? "needs a password and a user name: --password-file and --user"
                      : "needs a password: --password-file or PROJCON_PASSWORD");
    if (finding->is_login_untried)
        TABLE_ADD(&table, "Login", "not tried, as this make locks out after wrong passwords");
    add_options(&text, job, finding);
    TABLE_ADD(&table, "Options", buffer_text(&text));
    if (detector->also_count > 0) {
        buffer_clear(&text);
        add_also(&text, detector);
        TABLE_ADD(&table, "Also answers", buffer_text(&text));
    }
    if (finding->is_by_challenge)
        TABLE_ADD(&table, "Note",
                  "Its greeting is a challenge that names no maker, so check its label.");
    if (finding->others.count > 0) {
        buffer_clear(&text);
        buffer_printf(&text,
                      "The unit %s, so this is the likeliest of its family. Check its label, and "
                      "choose another with ",
                      *finding->name ? "has a name that no model file lists"
                                     : "did not tell its model");
        add_other_models(&text, finding->others);
        buffer_add_text(&text, ".");
        TABLE_ADD(&table, "Note", buffer_text(&text));
    }
    if (finding->refusal.size > 0) {
        buffer_clear(&text);
        buffer_add_text(&text, "It refuses each read with '");
        escape_bytes(&text, frame_span(&finding->refusal));
        buffer_add_text(&text, "', as this make does. That is the only sign, so check its label.");
        TABLE_ADD(&table, "Note", buffer_text(&text));
    }
    if (finding->late.symptom == SYMPTOM_LATE) {
        buffer_clear(&text);
        diagnosis_add_problem(&text, (struct diagnosis){.evidence = &finding->late});
        TABLE_ADD(&table, "Timing", buffer_text(&text));
    }
    result_add_table(job->result, &table);
    bool is_certain =
        finding->others.count == 0 && finding->refusal.size == 0 && !finding->is_by_challenge;
    json_t *document = json_pack(
        "{s:o, s:o, s:o, s:o, s:b, s:b, s:s?, s:o}", "model", json_of_text(finding->model->id),
        "baud", is_serial(link) ? json_integer(link->line.baud) : json_null(), "port",
        json_of_text(place), "model-name", json_of_text(finding->name), "certain", is_certain,
        "needs-password", finding->needs_password, "unit-id", other_unit_id(finding->model), "also",
        json_of_also(detector));
    result_set_document(job->result, document);
}

void detect_result_mention(const struct job *job, const struct detector *detector)
{
    const struct detect_finding *finding = &detector->finding;
    const struct link_config *link = &finding->link;
    LOCAL_BUFFER(text);
    buffer_printf(&text, "found %s at %s", finding->model->name,
                  is_serial(link) ? LINE_TEXT(&link->line) : ADDRESS_TEXT(&link->address));
    if (finding->others.count > 0) {
        buffer_add_text(&text, " (its family's likeliest; else ");
        add_other_models(&text, finding->others);
        buffer_add_text(&text, ")");
    }
    if (finding->refusal.size > 0)
        buffer_add_text(&text, " (by its refusals alone)");
    if (job->user->lacks_trace) {
        buffer_add_text(&text, "; to skip detection, give ");
        add_options(&text, job, finding);
    } else {
        buffer_add_text(&text, "; :save-profile remembers it");
    }
    if (detector->also_count > 0)
        buffer_add_text(&text, "; it also answers as ");
    add_also(&text, detector);
    job_warn(job, "%s", buffer_text(&text));
}

static void add_closed_ports(struct buffer *out, const struct detect_failure *failure)
{
    struct address host = failure->link.address;
    host.port = 0;
    buffer_printf(out, "%s refused the connection on each known port (", ADDRESS_TEXT(&host));
    for (size_t i = 0; i < failure->closed_port_count; i++)
        buffer_printf(out, "%s%u", i ? ", " : "", failure->closed_ports[i]);
    buffer_printf(out,
                  "); switch network control on in the projector, or name the port, as in %s:4001",
                  ADDRESS_TEXT(&host));
}

static struct diagnosis diagnose(const struct detector *detector)
{
    struct candidates all = detector->candidates;
    return (struct diagnosis){
        &detector->failure.evidence, all.count == 1 ? all.items[0].model : NULL,
        .is_network = !is_serial(&detector->failure.link), .is_from_detection = true};
}

/* Appends the line settings as "4800, 2400 8N1, 9600 8E1". */
static void add_untried(struct buffer *out, const struct detector *detector)
{
    for (size_t i = 0; i < detector->untried_count; i++) {
        const struct line_settings *line = &detector->untried[i];
        buffer_add_text(out, i == 0 ? "; not tried for lack of time (--baud tries one): " : ", ");
        if (i + 1 < detector->untried_count && line_is_same_shape(line, line + 1))
            buffer_printf(out, "%u", line->baud);
        else
            buffer_add_text(out, LINE_TEXT(line));
    }
}

static void add_reason(struct buffer *out, const struct detector *detector)
{
    const struct detect_failure *failure = &detector->failure;
    if (failure->closed_port_count > 0) {
        add_closed_ports(out, failure);
        return;
    }
    if (*failure->cause.message) {
        buffer_add_text(out, failure->cause.message);
        return;
    }
    buffer_add_text(out, ADDRESS_TEXT(&failure->link.address));
    if (is_serial(&failure->link) && failure->evidence.symptom > SYMPTOM_ECHO)
        buffer_printf(out, " at %s", LINE_TEXT(&failure->link.line));
    buffer_add_text(out, ": ");
    diagnosis_add_problem(out, diagnose(detector));
    if (detector->skipped_count > 0)
        buffer_printf(out, "; %zu line setting%s not tried (%s)", detector->skipped_count,
                      detector->skipped_count == 1 ? " was" : "s were",
                      detector->first_skipped.message);
    add_untried(out, detector);
}

enum status detect_result_fail(const struct job *job, const struct detector *detector,
                               bool has_document)
{
    static const char *const names[] = {
        [PROBLEM_REFUSED] = "refused",   [PROBLEM_SILENT] = "silent",
        [PROBLEM_MISSING] = "missing",   [PROBLEM_BUSY] = "busy",
        [PROBLEM_LOOPBACK] = "loopback", [PROBLEM_GARBAGE] = "garbage",
        [PROBLEM_DENIED] = "denied",     [PROBLEM_UNKNOWN_PROTOCOL] = "unknown-protocol",
    };
    const char *name = names[detector->failure.problem];
    LOCAL_BUFFER(reason);
    LOCAL_BUFFER(paragraph);
    LOCAL_BUFFER(text);
    add_reason(&reason, detector);
    buffer_printf(&text, "detection failed (%s): %s", name, buffer_text(&reason));
    /* The link's own message has its advice in it. */
    if (!*detector->failure.cause.message) {
        if (!job->is_one_of_many)
            diagnosis_add_steps(&text, diagnose(detector), "\n  - ");
        diagnosis_add_steps(&paragraph, diagnose(detector), " ");
    }
    if (!has_document)
        return job_fail(job, STATUS_NO_LINK, "%s", buffer_text(&text));
    json_t *document =
        json_pack("{s:s, s:o, s:o}", "problem", name, "reason", json_of_text(buffer_text(&reason)),
                  "advice", json_of_text(buffer_text(paragraph.size ? &paragraph : &reason)));
    return job_fail_with_document(job, STATUS_NO_LINK, document, buffer_text(&text));
}
