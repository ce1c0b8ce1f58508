#include "commands/job.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "commands/detect.h"
#include "output/json.h"
#include "output/status_text.h"

/* A wait shorter than this needs no explaining. */
#define QUIET_WAIT (1500 * MILLISECOND)

struct job job_begin(const struct options *options, struct selection *selection,
                     const struct job_user *user)
{
    size_t count = options->words.count;
    struct result *result = xcalloc(1, sizeof *result);
    result->printer = (struct printer){
        .format = options_has(options, OPTION_JSON) ? FORMAT_JSON : FORMAT_TEXT,
        .width = user->width,
        .has_unicode = user->has_unicode,
        .print = user->print,
        .context = user->context,
    };
    return (struct job){
        .options = options,
        .arguments = count > 0 ? options->words.items + 1 : NULL,
        .argument_count = count > 0 ? count - 1 : 0,
        .link_options = &selection->options,
        .connection = &selection->connection,
        .user = user,
        .result = result,
    };
}

void job_end(struct job *job)
{
    if (job->user->progress)
        job_progress(job, NULL, 0, 0);
    if (job->user->lacks_trace && job->connection->session && *job_state(job)->link_warning)
        job_warn(job, "%s", job->state->link_warning);
    result_free(job->result);
    free(job->result);
    free(job->state);
    *job = (struct job){0};
}

void job_set_shape(const struct job *job, const char *const *unknown)
{
    result_set_shape(job->result, json_of_failure(job, NULL, unknown), "problem");
}

static enum status complain(const struct job *job, enum status status, const char *text)
{
    struct buffer lines = {0};
    result_escape_lines(&lines, text);
    text = buffer_text(&lines);
    if (job->result && status != STATUS_DONE && !*job->result->problem.message)
        error_set(&job->result->problem, "%.*s", (int)strcspn(text, "\n"), text);
    job->user->complain(job->user->context, text);
    buffer_free(&lines);
    return status;
}

VPRINTF_LIKE(3)
static void complain_formatted(const struct job *job, enum status status, const char *format,
                               va_list arguments)
{
    struct buffer text = {0};
    buffer_vprintf(&text, format, arguments);
    complain(job, status, buffer_text(&text));
    buffer_free(&text);
}

void job_warn(const struct job *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain_formatted(job, STATUS_DONE, format, arguments);
    va_end(arguments);
}

void job_warn_error(const struct job *job, const struct error *error)
{
    job_fail_error(job, STATUS_DONE, error);
}

enum status job_fail(const struct job *job, enum status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain_formatted(job, status, format, arguments);
    va_end(arguments);
    return status;
}

enum status job_fail_error(const struct job *job, enum status status, const struct error *error)
{
    return complain(job, status, error->message);
}

enum status job_fail_with_document(const struct job *job, enum status status, json_t *document,
                                   const char *text)
{
    result_set_document(job->result, document);
    return result_is_text(job->result) ? job_fail(job, status, "%s", text) : status;
}

enum status job_refuse(const struct job *job, const struct error *error)
{
    return job_fail_error(job, STATUS_WRONG_CALL, error);
}

void job_advise(const struct job *job, const struct order_result *result)
{
    result_add_paragraph(job->result, "%s", result->advice->text);
    if (job->user->show_result && result_is_text(job->result))
        job->user->show_result(job->user->context, result);
}

void job_show_undo(const struct job *job, const char *path, const char *command)
{
    if (job->user->show_undo)
        job->user->show_undo(job->user->context, path);
    /* A cancel may mean that nobody reads standard output any more. */
    else if (!result_is_text(job->result) || job_is_cancelled(job))
        job_warn(job, "to restore the old values: %s", command);
    else
        result_add_text(job->result, "To restore the old values:\n  %s", command);
}

void job_repeat_undo(const struct job *job, const char *path, const char *command, bool is_due)
{
    if (result_is_text(job->result) && (is_due || !job->user->lacks_trace))
        job_show_undo(job, path, command);
}

void job_print_verbatim(const struct job *job, const char *lines)
{
    result_stream(job->result, lines);
}

void job_print(const struct job *job, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    result_add_text(job->result, "%s", buffer_text(&text));
    buffer_free(&text);
}

json_t *json_of_failure(const struct job *job, const char *problem, const char *const *unknown)
{
    json_t *document = json_pack("{s:o, s:n, s:b}", "problem", json_of_text(problem), "model",
                                 "simulated", job->connection->target->is_demo);
    for (; *unknown; unknown++)
        json_object_set_new(document, *unknown, json_null());
    return document;
}

void job_print_json(const struct job *job, json_t *document)
{
    result_set_document(job->result, document);
}

void job_print_either(const struct job *job, json_t *document, struct table *table)
{
    result_add_table(job->result, table);
    result_set_document(job->result, document);
}

void table_print(struct table *table, const struct job *job)
{
    result_add_table(job->result, table);
}

void job_progress(const struct job *job, const char *text, size_t done, size_t total)
{
    job->user->progress(job->user->context, text, done, total);
}

bool job_is_cancelled(const struct job *job)
{
    struct pollfd cancel = {job->user->cancel_fd, POLLIN, 0};
    return poll(&cancel, 1, 0) > 0;
}

bool job_wait(const struct job *job, int fd)
{
    struct pollfd descriptors[] = {{job->user->cancel_fd, POLLIN, 0}, {fd, POLLIN, 0}};
    while (poll(descriptors, COUNT_OF(descriptors), -1) <= 0)
        continue;
    return descriptors[0].revents == 0;
}

bool job_wants_json(const struct job *job)
{
    return !result_is_text(job->result);
}

bool job_is_in_console(const struct job *job)
{
    return job->user->show_result != NULL;
}

void job_join_arguments(struct buffer *out, const struct job *job)
{
    for (size_t i = 0; i < job->argument_count; i++)
        buffer_add_item(out, " ", job->arguments[i]);
}

enum status job_need_model(struct job *job)
{
    if (job->connection->model)
        return STATUS_DONE;
    if (job->connection->target->has_address)
        return detect_and_adopt(job);
    return job_fail(job, STATUS_WRONG_CALL,
                    "no model and no port: give -m MODEL, or -p PORT to detect it; 'projcon "
                    "models' and 'projcon ports' list them");
}

enum status job_need_session(struct job *job)
{
    struct error error;
    enum status status = job_need_model(job);
    if (status != STATUS_DONE || job->connection->session ||
        connection_open(job->connection, &error))
        return status;
    return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
}

enum status job_need_to_write(const struct job *job)
{
    if (job->connection->target->is_read_only)
        return job_fail(job, STATUS_WRONG_CALL, "not sent: --read-only allows known reads alone");
    if (job->user->will_write)
        job->user->will_write(job->user->context);
    return STATUS_DONE;
}

enum status job_need_agreement(const struct job *job, const char *question)
{
    enum reply_from_user reply = options_has(job->options, OPTION_YES)
                                     ? USER_AGREES
                                     : job->user->confirm(job->user->context, question);
    if (job_is_cancelled(job))
        return job_fail(job, STATUS_NO_LINK, "cancelled");
    if (reply == USER_ABSENT)
        return job_fail(job, STATUS_WRONG_CALL,
                        "%s\nThere is no terminal to ask on; give --yes to agree.", question);
    return reply == USER_AGREES ? STATUS_DONE
                                : job_fail(job, STATUS_WRONG_CALL, "not agreed; nothing was done");
}

void danger_question(struct buffer *out, const struct control *control)
{
    buffer_printf(out, "%s?%s%s", control->label, *control->note ? " " : "", control->note);
}

enum status job_agree_to_danger(const struct job *job, const struct control *control)
{
    struct buffer question = {0};
    danger_question(&question, control);
    enum status status = job_need_agreement(job, buffer_text(&question));
    buffer_free(&question);
    return status;
}

const struct state *job_state(struct job *job)
{
    if (!job->state)
        job->state = state_new(job->connection->model);
    feed_state(job->connection->feed, job->state);
    return job->state;
}

struct waiting {
    struct job *job;
    usec began_at;
    bool has_shown_progress;
};

static bool keep_waiting(void *context)
{
    struct waiting *waiting = context;
    const struct state *state = job_state(waiting->job);
    usec now = clock_now();
    usec since_on = now - state->switched_on_at;
    usec usual = state->model->timing.warm_up;
    bool is_warming = state_is_warming(state) || state->is_starting;
    if (is_warming || (state->health == HEALTH_WAITING && now > waiting->began_at + QUIET_WAIT)) {
        bool has_clock = is_warming && since_on < usual;
        const char *activity = is_warming ? "Warming up" : "Waiting for the projector";
        job_progress(waiting->job, has_clock ? "Warming up, in seconds" : activity,
                     has_clock ? (size_t)(since_on / SECOND) : 0,
                     has_clock ? (size_t)(usual / SECOND) : 0);
        waiting->has_shown_progress = true;
    }
    return !job_is_cancelled(waiting->job);
}

static bool supply_login(struct job *job)
{
    struct link_config *link = &job->connection->link;
    /* The console asks for itself, as soon as the link goes down. */
    if (job_is_in_console(job) || link->has_password ||
        job_state(job)->problem != LINK_NEEDS_PASSWORD ||
        !job->user->ask_secret(job->user->context, SECRET_FOR_LOGIN, "Network password",
                               link->password, sizeof link->password))
        return false;
    link->has_password = true;
    session_set_password(job->connection->session, link->password);
    return true;
}

void job_call(struct job *job, struct order order, struct order_result *result)
{
    struct waiting waiting = {job, clock_now(), false};
    order.waits_for_warm_up = true;
    if (job_is_cancelled(job)) {
        *result = (struct order_result){.kind = order.kind,
                                        .control = order.control,
                                        .outcome = OUTCOME_NOT_SENT,
                                        .reason = "cancelled"};
    } else {
        do
            session_call(job->connection->session, &order, result, keep_waiting, &waiting);
        while (result->outcome == OUTCOME_NOT_SENT && supply_login(job));
    }
    memory_wipe(&order, sizeof order);
    if (waiting.has_shown_progress)
        job_progress(job, NULL, 0, 0);
}

bool job_reads_as(struct job *job, const struct control *control, const struct value *value)
{
    struct order_result result;
    if (!control_is_setting(control) || !control_is_readable(control))
        return false;
    job_call(job, order_read(control), &result);
    return result.has_value && value_equal(&result.value, value);
}

bool job_should_stop(struct job *job, const struct order_result *result)
{
    return job_is_cancelled(job) ||
           (status_of(result->outcome) == STATUS_NO_LINK && job_state(job)->health != HEALTH_OK);
}

static void add_remedy(struct buffer *out, const struct control *remedy)
{
    if (remedy->kind == KIND_SECRET)
        buffer_printf(out, " (set %s=-)", remedy->name);
    else
        buffer_printf(out, " (%s %s)", control_is_pressed(remedy) ? "press" : "get", remedy->name);
}

enum status job_report_failure(struct job *job, const struct order_result *result)
{
    struct buffer text = {0};
    struct buffer advice = {0};
    result_describe(&text, result);
    if (result->advice)
        buffer_printf(&text, "\n  %s", result->advice->text);
    if (result->advice && result->advice->remedy)
        add_remedy(&text, result->advice->remedy);
    if (status_of(result->outcome) == STATUS_NO_LINK)
        panel_link_advice(&advice, job_state(job), "\n  - ");
    if (advice.size > 0)
        buffer_printf(&text, "\n  - %s", buffer_text(&advice));
    job_fail(job, status_of(result->outcome), "%s", buffer_text(&text));
    if (job_is_in_console(job))
        job->user->show_result(job->user->context, result);
    buffer_free(&text);
    buffer_free(&advice);
    return status_of(result->outcome);
}

enum status status_of(enum outcome outcome)
{
    switch (outcome) {
    case OUTCOME_CONFIRMED:
    case OUTCOME_SENT:
        return STATUS_DONE;
    case OUTCOME_NO_ANSWER:
    case OUTCOME_NOT_SENT:
        return STATUS_NO_LINK;
    case OUTCOME_FORBIDDEN:
    case OUTCOME_NEEDS_AGREEMENT:
        return STATUS_WRONG_CALL;
    case OUTCOME_NOT_APPLIED:
    case OUTCOME_REFUSED:
    case OUTCOME_NO_VALUE:
    case OUTCOME_REPLACED:
        break;
    }
    return STATUS_REJECTED;
}

enum status status_worst(enum status a, enum status b)
{
    return a > b ? a : b;
}
