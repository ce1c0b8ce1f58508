/* send: sends one raw frame, and shows the exchange. */
#include <stdlib.h>

#include "commands/subcommand_list.h"
#include "model/raw_risk.h"
#include "model/request.h"
#include "output/json.h"
#include "output/outcome_text.h"
#include "output/trace_layout.h"

/* An unknown device may answer in several lines, and an optional reply may yet come. So frames are
 * shown until the line has been quiet for this long. */
#define QUIET_TIME (250 * MILLISECOND)
#define MAX_LISTENING (3 * SECOND)

static enum status read_frame(const struct job *job, struct frame *frame)
{
    const char *hex = options_text(job->options, OPTION_HEX);
    LOCAL_BUFFER(text);
    struct error error;
    buffer_add_text(&text, hex ? hex : "");
    job_join_arguments(&text, job);
    if (!hex && job->argument_count == 0)
        return job_fail(job, STATUS_WRONG_CALL, "usage: send %s", subcommand_send.usage);
    bool ok = hex ? request_from_hex(frame, job->connection->model, buffer_text(&text), &error)
                  : request_from_line(frame, job->connection->model, buffer_text(&text), &error);
    return ok ? STATUS_DONE : job_refuse(job, &error);
}

static void show_records(const struct job *job, json_t *frames)
{
    struct layout layout = {.width = job->user->width, .is_ascii = !job->user->has_unicode};
    LOCAL_BUFFER(lines);
    for (struct feed_item item; feed_take(job->connection->feed, &item);
         free(item.record), free(item.result)) {
        const struct record *record = item.record;
        if (!record || (record->kind >= RECORD_LINK_UP && record->kind <= RECORD_LINK_DOWN))
            continue;
        json_array_append_new(frames, json_of_record(record));
        layout_print(&lines, &layout, record);
    }
    if (lines.size > 0)
        result_add_text(job->result, "%s", buffer_text(&lines));
}

/* How much longer to listen, however quiet the line is. */
static usec least_listening(const struct state *state, const struct order_result *result)
{
    usec timeout = model_timeout(state->model, NULL);
    /* A reply that comes late tells more than "no answer". */
    if (result->outcome == OUTCOME_NO_ANSWER && result->cause.kind == BECAUSE_LINK_HEALTH)
        return usec_min(3 * timeout, MAX_LISTENING) - timeout;
    /* Without a model, what came first may have been an unasked message. */
    bool may_be_unasked = outcome_is_success(result->outcome) && !state->model->probe;
    return may_be_unasked ? usec_min(timeout, SECOND) - state->round_trip : 0;
}

/* Shows the frames, and corrects the result by those that come after it. */
static void show_exchange(struct job *job, struct span frame, struct order_result *result,
                          json_t *frames)
{
    const struct model *model = job->connection->model;
    const struct command *command = request_decode(model, frame, NULL);
    bool may_go_on = outcome_is_success(result->outcome) &&
                     (!command || (command->kind == COMMAND_WRITE && command->acks.count == 0));
    /* Before its prompt, a reply may have more lines. */
    bool may_say_more =
        may_go_on || (outcome_is_success(result->outcome) && model->grammar.prompt.size > 0);
    usec listen_until = clock_now() + least_listening(job_state(job), result);
    usec give_up_at = clock_now() + MAX_LISTENING;
    struct pollfd news = {feed_descriptor(job->connection->feed), POLLIN, 0};
    for (bool has_news = true; has_news || clock_now() < listen_until;) {
        show_records(job, frames);
        if ((!may_say_more && clock_now() >= listen_until) || clock_now() >= give_up_at ||
            job_is_cancelled(job) || job_state(job)->late.symptom == SYMPTOM_LATE)
            break;
        has_news = poll(&news, 1, (int)usec_to_ms(QUIET_TIME)) > 0;
    }
    const struct state *state = job_state(job);
    show_records(job, frames);
    if (may_go_on && state->refusal) {
        result->outcome = OUTCOME_REFUSED;
        result->cause.refusal = state->refusal;
    }
    if (result->cause.refusal || state->late.symptom == SYMPTOM_LATE)
        outcome_word_cause(result, state);
}

static enum status send_agreed(struct job *job, struct order *order, struct order_result *result)
{
    const struct model *model = job->connection->model;
    const struct control *danger = raw_risk_danger(model, frame_span(&order->raw));
    /* Outside the console, the process that sends the rest will not know of these bytes. */
    if (!danger && job->user->lacks_trace)
        danger = raw_risk_begun(model, frame_span(&order->raw));
    enum status status = danger ? job_agree_to_danger(job, danger) : STATUS_DONE;
    if (status != STATUS_DONE || (status = job_need_session(job)) != STATUS_DONE)
        return status;
    order->is_agreed = danger != NULL;
    job_call(job, *order, result);
    /* In the console, an unfinished earlier request may join these bytes into a dangerous one. */
    if (result->outcome == OUTCOME_NEEDS_AGREEMENT &&
        (status = job_agree_to_danger(job, result->control)) == STATUS_DONE) {
        order->is_agreed = true;
        job_call(job, *order, result);
    }
    return status;
}

/* Only a model with controls knows where its requests end. */
static bool has_several_requests(const struct model *model, struct span bytes)
{
    struct framer framer;
    struct frame frame;
    size_t count = 0;
    framer_init(&framer, &model->framing, WIRE_REQUEST);
    while (model->control_count > 0 &&
           (framer_take(&framer, &bytes, 0, &frame) || framer_flush(&framer, &frame))) {
        struct unwrapped request =
            framing_unwrap(&model->framing, WIRE_REQUEST, frame_span(&frame));
        count += request.state == FRAME_SOUND && request.payload.size > 0;
    }
    return count > 1;
}

static json_t *json_of_exchange(enum outcome outcome, const char *reason, json_t *frames)
{
    return json_pack("{s:s, s:o, s:o}", "outcome", outcome_name(outcome), "reason",
                     json_of_text(reason), "frames", frames);
}

static enum status send_frame(struct job *job, struct order *order)
{
    struct order_result result;
    bool only_reads = raw_risk_only_reads(job->connection->model, frame_span(&order->raw));
    enum status status = only_reads ? STATUS_DONE : job_need_to_write(job);
    if (status != STATUS_DONE || (status = send_agreed(job, order, &result)) != STATUS_DONE)
        return status;

    json_t *frames = json_array();
    if (job->user->lacks_trace)
        show_exchange(job, frame_span(&order->raw), &result, frames);
    result_set_document(job->result, json_of_exchange(result.outcome, result.reason, frames));
    if (!outcome_is_success(result.outcome))
        return job_report_failure(job, &result);
    if (has_several_requests(job->connection->model, frame_span(&order->raw)))
        job_warn(job,
                 "only the last of these requests was checked; send them one by one to check each");
    if (job_state(job)->health != HEALTH_OK)
        job_warn(job,
                 "nothing shows that a projector got this: a loopback or a dead line can look the "
                 "same. 'set' and 'press' check");
    return STATUS_DONE;
}

static enum status run_send(struct job *job)
{
    result_set_shape(job->result, json_of_exchange(OUTCOME_NOT_SENT, NULL, json_array()), "reason");
    struct order order = {.kind = ORDER_RAW};
    enum status status = job_need_model(job);
    if (status == STATUS_DONE && (status = read_frame(job, &order.raw)) == STATUS_DONE)
        status = send_frame(job, &order);
    /* A raw frame may hold a password. */
    memory_wipe(&order, sizeof order);
    return status;
}

const struct subcommand subcommand_send = {
    .name = "send",
    .usage = "TEXT | --hex BYTES",
    .summary = "send one raw frame and show the exchange",
    .details = "TEXT gets the model's terminator, and may hold \\r, \\n, \\xHH, <CR> and <LF>. "
               "To a binary model it is hex, and is not sent without its checksum. "
               "--hex sends exactly the bytes given. A raw write is not read back.",
    .takes = TAKES_FRAME,
    .most_arguments = ANY_NUMBER,
    .options = OPTION_BIT(OPTION_HEX),
    .run = run_send,
};
