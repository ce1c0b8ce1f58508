/* audit: lists where the unit differs from its model. */
#include <sys/stat.h>

#include "base/escape.h"
#include "base/text.h"
#include "commands/commissioning/audit_findings.h"
#include "commands/subcommand_list.h"
#include "output/json.h"
#include "output/reason_text.h"

static const char *const verdict_names[VERDICT_COUNT] = {
    [VERDICT_MATCHING] = "matching",     [VERDICT_SKIPPED] = "skipped",
    [VERDICT_REFUSED] = "refused",       [VERDICT_SILENT] = "silent",
    [VERDICT_UNEXPECTED] = "unexpected",
};

static void add_finding(struct table *table, json_t *document, const struct framing *framing,
                        const struct finding *finding)
{
    const struct control *control = finding->control;
    const struct value *value = finding->has_value ? &finding->value : NULL;
    LOCAL_BUFFER(request);
    LOCAL_BUFFER(reply);
    escape_bytes(&request, finding->request);
    escape_bytes(&reply, finding->reply);
    json_array_append_new(
        json_object_get(document, "controls"),
        json_pack("{s:s, s:s, s:b, s:o, s:o, s:o, s:o}", "name", control->name, "result",
                  verdict_names[finding->verdict], "differs", finding_differs(finding), "value",
                  json_of_value(value, control), "reason", json_of_text(finding->reason), "request",
                  json_of_text(buffer_text(&request)), "reply", json_of_text(buffer_text(&reply))));
    json_add_unknown(document, control, &finding->value);

    buffer_clear(&request);
    buffer_clear(&reply);
    framing_add_bytes(&request, framing, finding->request);
    framing_add_bytes(&reply, framing, finding->reply);
    const char *remark = *finding->value.text                   ? finding->value.text
                         : value                                ? "none"
                         : *finding->reason                     ? finding->reason
                         : finding->verdict == VERDICT_MATCHING ? "no value"
                                                                : "";
    if (*remark)
        buffer_add_item(&reply, "  ", remark);
    TABLE_ADD(table, control->name, verdict_names[finding->verdict], buffer_text(&request),
              buffer_text(&reply));
}

static enum status give_result(struct job *job, const struct findings *findings,
                               const struct readout *readout)
{
    const struct state *state = job_state(job);
    json_t *document =
        json_pack("{s:o, s:s, s:b, s:[]}", "problem", json_of_text(readout->problem.message),
                  "model", state->model->id, "simulated", job_is_demo(job), "controls");
    json_t *counts = json_object();
    struct table table = {0};
    LOCAL_BUFFER(summary);
    size_t differences = 0;
    size_t foreseen = 0;
    TABLE_ADD(&table, "Control", "Result", "Request", "Reply");
    for (enum verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        size_t count = 0;
        for (const struct finding *finding = findings->items;
             finding < findings->items + findings->count; finding++) {
            if (finding->verdict != verdict)
                continue;
            add_finding(&table, document, &state->model->framing, finding);
            count++;
            differences += finding_differs(finding);
            foreseen += verdict > VERDICT_SKIPPED && finding->is_foreseen;
        }
        json_object_set_new(counts, verdict_names[verdict], json_integer((json_int_t)count));
        if (count > 0 || verdict != VERDICT_SKIPPED)
            buffer_printf(&summary, "%s%zu %s", summary.size ? ", " : "", count,
                          verdict_names[verdict]);
    }
    json_object_set_new(document, "counts", counts);
    json_object_set_new(document, "differences", json_integer((json_int_t)differences));
    result_set_document(job->result, document);
    result_add_table(job->result, &table);

    buffer_add_text(&summary, ".");
    if (foreseen > 0)
        buffer_printf(&summary, " The model foresees %zu of the failures in this state.", foreseen);
    if (readout->status != STATUS_DONE)
        buffer_add_text(&summary, " The audit stopped before its end.");
    else if (differences > 0)
        buffer_printf(&summary, " The unit differs from the model in %zu.", differences);
    else
        buffer_add_text(&summary, " The unit does not differ from the model.");
    if (foreseen > 0 && state_power(state) == POWER_STANDBY)
        buffer_add_text(&summary, " It is in standby: switch it on to audit the rest.");
    result_add_paragraph(job->result, "\n%s%s: %s", state->model->id,
                         job_is_demo(job) ? " (simulated)" : "", buffer_text(&summary));
    return status_worst(readout->status, differences > 0 ? STATUS_REJECTED : STATUS_DONE);
}

static bool has_content(const char *path)
{
    struct stat status;
    return path && stat(path, &status) == 0 && status.st_size > 0;
}

static enum status run_audit(struct job *job)
{
    job_set_shape(job, "controls counts differences");
    bool has_earlier_part =
        job->connection->session || has_content(job->connection->target->capture_path);
    enum status status = job_need_model(job);
    if (status != STATUS_DONE)
        return status;
    if (!job->connection->model->probe)
        return job_fail(job, STATUS_WRONG_CALL, "%s has nothing to read, so nothing to audit",
                        job->connection->model->id);
    struct readout readout;
    struct findings findings = {0};
    if (!readout_begin(&readout, job))
        return readout.status;
    findings_gather(&findings, &readout);
    status = findings.count > 0 ? give_result(job, &findings, &readout) : readout.status;
    if (findings.is_captured && has_earlier_part)
        job_warn(job, "the serial number is masked only in this audit's part of the capture; for "
                      "a file to send, run 'projcon audit --capture NEW-FILE'");
    else if (findings.is_captured)
        result_add_paragraph(job->result, "The capture is in %s, with the serial number masked.",
                             job->connection->target->capture_path);
    else if (!job_is_demo(job) && findings.count > 0 &&
             (job->user->lacks_trace || status != STATUS_DONE))
        result_add_paragraph(job->result, "For a file that you can send to projcon's maintainers, "
                                          "run 'projcon audit --capture FILE'.");
    return status;
}

const struct subcommand subcommand_audit = {
    .name = "audit",
    .usage = "",
    .summary = "list where the projector differs from its model",
    .details = "Reads all that the model can read, and writes nothing. Each control is matching, "
               "refused, silent or unexpected. Ends with status 1 if the unit differs. With "
               "--capture it leaves a file to send to projcon's maintainers, in which the serial "
               "number is masked.",
    .run = run_audit,
};
