/* What a job tells the user besides its result: warnings, failures, advice and progress. */
#include <string.h>

#include "commands/common/job.h"

static enum status complain(const struct job *job, enum status status, const char *text,
                            bool has_place)
{
    LOCAL_BUFFER(lines);
    if (job->result && status != STATUS_DONE && !*job->result->problem.message)
        error_set(&job->result->problem, "%.*s", (int)strcspn(text, "\n"), text);
    /* Editors jump to a message that starts with FILE:LINE:. */
    if (job->user->complaint_prefix && !has_place)
        buffer_add_text(&lines, job->user->complaint_prefix);
    result_escape_lines(&lines, text);
    job->user->complain(job->user->context, buffer_text(&lines));
    return status;
}

enum status job_fail(const struct job *job, enum status status, const char *format, ...)
{
    LOCAL_BUFFER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    return complain(job, status, buffer_text(&text), false);
}

enum status job_fail_error(const struct job *job, enum status status, const struct error *error)
{
    return complain(job, status, error->message, error->has_place);
}

void job_warn_of_model(const struct job *job, const struct model *model)
{
    for (size_t i = 0; i < model->warning_count; i++)
        job_warn_error(job, &model->warnings[i]);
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

void job_progress(const struct job *job, const char *text, size_t done, size_t total)
{
    job->user->progress(job->user->context, text, done, total);
}
