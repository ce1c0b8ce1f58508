#include "commands/commissioning/arguments.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/paths.h"

struct texts arguments_option(const struct job *job, enum option_id id)
{
    return (options_has(job->options, id) ? job->options : job->link_options)->given[id];
}

const char *arguments_option_text(const struct job *job, enum option_id id)
{
    return options_text(options_has(job->options, id) ? job->options : job->link_options, id);
}

enum status arguments_check_output_file(const struct job *job, const char *path)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    LOCAL_TEXT(folder) = paths_sibling(path, ".");
    /* An empty path has no folder, and is to fail as a missing file. */
    int cause = access(exists || !*path ? path : folder, W_OK) == 0 ? 0 : errno;
    if (exists && S_ISDIR(old.st_mode))
        cause = EISDIR;
    if (cause != 0)
        return job_fail(job, STATUS_WRONG_CALL, "cannot write %s: %s", path, strerror(cause));
    /* A site asks once about all its files. */
    if (!exists || !S_ISREG(old.st_mode) || job->only_checks)
        return STATUS_DONE;
    struct error question;
    error_set(&question, "%s exists. Replace it?", path);
    return job_need_agreement(job, question.message);
}

enum status arguments_read_snapshot(const struct job *job, struct snapshot *snapshot,
                                    const char *path)
{
    struct error error;
    if (!snapshot_read(snapshot, path, job->connection->model, &error))
        return job_refuse(job, &error);
    if (snapshot->warning)
        job_warn_error(job, snapshot->warning);
    if (snapshot->is_simulated && !job_is_demo(job))
        job_warn(job,
                 "warning: %s was taken from the demo: its values are simulated, not a projector's",
                 path);
    return STATUS_DONE;
}

enum status arguments_fit_snapshot(struct job *job, struct snapshot *snapshot)
{
    struct error error;
    enum status status = job_need_model(job);
    if (status != STATUS_DONE || snapshot_fit(snapshot, job->connection->model, &error))
        return status;
    return job_refuse(job, &error);
}
