#include "commands/commissioning/audit_findings.h"

#include "capture/serial_mask.h"
#include "model/reply.h"
#include "model/request.h"
#include "output/reason_text.h"

struct audit {
    struct findings *findings;
    struct readout *readout;
    struct arena *arena;
    const struct model *model;
};

static enum verdict verdict_of(const struct order_result *result, const struct state *state)
{
    const struct control *control = result->control;
    if (result->has_value) {
        bool has_unknown_error =
            control->type == TYPE_ERRORS && strstr(result->value.text, "unknown-");
        return result->value.mismatch || has_unknown_error ? VERDICT_UNEXPECTED : VERDICT_MATCHING;
    }
    /* The errors have no read of their own, and those of their sources are listed. */
    if (result->cause.kind == BECAUSE_UNIT_LACKS_IT || control->type == TYPE_ERRORS)
        return VERDICT_SKIPPED;
    if (state_unlisted(state, control))
        return VERDICT_UNEXPECTED;
    enum reading_status status = state_reading(state, control)->status;
    return status == READING_REFUSED    ? VERDICT_REFUSED
           : status == READING_NO_VALUE ? VERDICT_MATCHING
                                        : VERDICT_SILENT;
}

static void read_control(const struct audit *audit, const struct control *control)
{
    struct job *job = audit->readout->job;
    struct order_result result;
    if (!readout_ask(audit->readout, control, &result))
        return;
    const struct state *state = job_state(job);
    struct values values = state_values(state);
    enum verdict verdict = verdict_of(&result, state);
    /* Such as the names of all the inputs that the unit does not have. */
    if (control->is_hidden && condition_judge(&control->only_if, &values) != TRUTH_YES)
        return;
    const struct value *unlisted = state_unlisted(state, control);
    LOCAL_BUFFER(reason);
    if (!result.has_value && !unlisted)
        reason_add_condition(&reason, &control->read_needs, &values);
    bool is_foreseen = verdict != VERDICT_SKIPPED && reason.size > 0;
    const char *other_reason = verdict == VERDICT_SKIPPED ? result.reason
                               : result.cause.refusal     ? result.cause.refusal
                                                          : "";
    *ARENA_PUSH(audit->arena, audit->findings->items, audit->findings->count) = (struct finding){
        .control = control,
        .verdict = verdict,
        .is_foreseen = is_foreseen,
        .has_value = result.has_value,
        .value = result.has_value ? result.value
                 : unlisted       ? *unlisted
                                  : (struct value){0},
        .reason = arena_text(audit->arena, is_foreseen ? buffer_text(&reason) : other_reason),
        .record_count = feed_held_count(job->connection->feed),
    };
}

static bool is_read_of(const struct model *model, const struct record *record,
                       const struct control *control)
{
    const struct command *sent =
        record->kind == RECORD_SENT ? request_decode(model, record->bytes, NULL) : NULL;
    for (size_t i = 0; i < control->reads.count; i++) {
        if (sent == control->reads.items[i].command)
            return true;
    }
    return sent && sent == control->reads.fallback;
}

/* What followed the request at `records[0]`: its answer, or else all that came instead. */
static void add_reply(struct buffer *out, const struct model *model, struct record *const *records,
                      size_t count)
{
    for (size_t i = 1; i < count && records[i]->kind != RECORD_SENT; i++) {
        struct span frame = records[i]->bytes;
        bool is_answer = records[i]->round_trip != NO_ROUND_TRIP;
        bool is_echo =
            span_equal(reply_payload(model, frame), request_payload(model, records[0]->bytes));
        if (records[i]->kind != RECORD_RECEIVED)
            continue;
        if (is_answer)
            buffer_clear(out);
        if (is_answer || (!is_echo && !reply_is_filler(model, frame) && out->size < FRAME_MAX))
            buffer_add(out, frame);
        if (is_answer)
            return;
    }
}

/* A reply with a tag shows whose it is, although it came during some later exchange. */
static struct span find_late_reply(const struct model *model, const struct control *control,
                                   struct record *const *records, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct reply reply;
        if (records[i]->kind == RECORD_RECEIVED &&
            reply_identify(&reply, model, records[i]->bytes) && fields_find(&reply.fields, control))
            return records[i]->bytes;
    }
    return span_of("");
}

/* Takes the last try that brought any bytes. Those can change the verdict. */
static void add_bytes(const struct audit *audit, struct finding *finding,
                      struct record *const *records, size_t count)
{
    const struct model *model = audit->model;
    LOCAL_BUFFER(reply);
    for (size_t i = finding->record_count; i-- > 0 && reply.size == 0;) {
        if (!is_read_of(model, records[i], finding->control))
            continue;
        finding->request = arena_span(audit->arena, records[i]->bytes);
        add_reply(&reply, model, records + i, finding->record_count - i);
    }
    struct span late = finding->verdict == VERDICT_SILENT
                           ? find_late_reply(model, finding->control, records, count)
                           : span_of("");
    if (reply.size == 0 && late.size == 0)
        return;
    finding->reply = arena_span(audit->arena, late.size > 0 ? late : buffer_span(&reply));
    if (finding->verdict == VERDICT_SILENT) {
        finding->verdict = VERDICT_UNEXPECTED;
        finding->reason =
            late.size > 0 ? "it came after the time-out" : "no answer that the model knows";
        finding->is_foreseen = false;
    } else if (finding->verdict == VERDICT_MATCHING &&
               span_equal(reply_payload(model, finding->reply),
                          request_payload(model, finding->request))) {
        finding->verdict = VERDICT_REFUSED;
        finding->reason = finding->is_foreseen ? finding->reason : "only echoed";
    }
}

static void mask_value(const struct serial_mask *mask, struct finding *finding)
{
    struct value *value = &finding->value;
    if (finding->control->role == ROLE_SERIAL_NUMBER && *value->text) {
        finding->has_value = false;
        *value = (struct value){0};
        finding->reason = "masked";
    } else if (finding->control->type == TYPE_TEXT) {
        serial_mask_text(mask, value->text);
    }
}

static void take_records(void *context, struct record **records, size_t count)
{
    const struct audit *audit = context;
    struct serial_mask mask = {0};
    serial_mask_records(&mask, audit->model, records, count);
    for (size_t i = 0; i < audit->findings->count; i++) {
        add_bytes(audit, &audit->findings->items[i], records, count);
        mask_value(&mask, &audit->findings->items[i]);
    }
    arena_free(&mask.arena);
}

void findings_gather(struct findings *findings, struct readout *readout)
{
    struct job *job = readout->job;
    const struct model *model = job->connection->model;
    const struct control *serial = model_role(model, ROLE_SERIAL_NUMBER);
    struct audit audit = {findings, readout, &job->arena, model};
    size_t total = 0;
    size_t done = 0;
    for (size_t i = 0; i < model->control_count; i++)
        total += control_is_readable(&model->controls[i]) && !model->controls[i].is_hidden;
    feed_hold_records(job->connection->feed);
    readout_forget(readout);
    /* Early, so that an audit that is cut short knows what to mask in the other replies. */
    readout_power(readout);
    if (serial && control_is_readable(serial))
        readout_ask(readout, serial, &(struct order_result){0});
    for (size_t i = 0; i < model->control_count && readout->status == STATUS_DONE; i++) {
        const struct control *control = &model->controls[i];
        if (!control_is_readable(control))
            continue;
        if (!control->is_hidden)
            job_progress(job, "Reading", done++, total);
        read_control(&audit, control);
    }
    job_progress(job, NULL, 0, 0);
    /* The serial number may be on its way, and must not reach the file once nothing masks it. */
    if (job_is_cancelled(job) && job->user->lacks_trace)
        connection_end_session(job->connection);
    findings->is_captured = feed_release_records(job->connection->feed, take_records, &audit);
}

bool finding_differs(const struct finding *finding)
{
    return finding->verdict > VERDICT_SKIPPED && !finding->is_foreseen;
}
