/* What a job needs before it can go on: a model, a session, leave to write, agreement. */
#include "commands/common/job.h"
#include "commands/detect.h"

enum status job_need_model(struct job *job)
{
    connection_settle_form(job->connection);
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
    return job_refuse(job, &error);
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

void job_danger_question(struct buffer *out, const struct control *control)
{
    buffer_printf(out, "%s?%s%s", control->label, *control->note ? " " : "", control->note);
}

enum status job_agree_to_danger(const struct job *job, const struct control *control)
{
    LOCAL_BUFFER(question);
    job_danger_question(&question, control);
    return job_need_agreement(job, buffer_text(&question));
}
