#include "commands/commissioning/prompts.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"

void prompt_say(const struct job *job, const char *format, ...)
{
    if (job_wants_json(job))
        return;
    struct buffer text = {0};
    struct table table = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    TABLE_ADD(&table, buffer_text(&text));
    table_print(&table, job);
    buffer_free(&text);
}

const char *prompt_date(char *out, size_t capacity)
{
    char moment[24] = "";
    char zone[8] = "";
    tzset();
    struct tm local = clock_local(clock_to_wall(clock_now()));
    strftime(moment, sizeof moment, "%Y-%m-%dT%H:%M:%S", &local);
    strftime(zone, sizeof zone, "%z", &local);
    text_format(out, capacity, "%s%.3s:%s", moment, zone, zone + 3);
    return out;
}

struct texts prompt_option(const struct job *job, enum option_id id)
{
    return (options_has(job->options, id) ? job->options : job->link_options)->given[id];
}

const char *prompt_option_text(const struct job *job, enum option_id id)
{
    struct texts texts = prompt_option(job, id);
    return texts.count > 0 ? texts.items[texts.count - 1] : NULL;
}

/* The errno that writing would give, or 0. `old` is NULL for a new file. */
static int obstacle(const char *path, const struct stat *old)
{
    if (*path == '\0')
        return ENOENT;
    if (old && S_ISDIR(old->st_mode))
        return EISDIR;
    char *folder = paths_sibling(path, ".");
    int cause = access(old ? path : folder, W_OK) == 0 ? 0 : errno;
    free(folder);
    return cause;
}

enum status prompt_claim_file(const struct job *job, const char *path)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    int cause = obstacle(path, exists ? &old : NULL);
    if (cause != 0)
        return job_fail(job, STATUS_WRONG_CALL, "cannot write %s: %s", path, strerror(cause));
    if (!exists || !S_ISREG(old.st_mode))
        return STATUS_DONE;
    struct error question;
    error_set(&question, "%s exists. Replace it?", path);
    return job_need_agreement(job, question.message);
}

enum status prompt_read_snapshot(const struct job *job, struct snapshot *snapshot, const char *path)
{
    struct error error;
    if (!snapshot_read(snapshot, path, job->connection->model, &error))
        return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
    if (snapshot->warning)
        job_fail(job, STATUS_DONE, "%s", snapshot->warning);
    if (snapshot->is_simulated && !job->connection->target->is_demo)
        job_fail(job, STATUS_DONE,
                 "warning: %s was taken from the demo: its values are simulated, not a projector's",
                 path);
    return STATUS_DONE;
}

enum status prompt_fit_snapshot(struct job *job, struct snapshot *snapshot)
{
    struct error error;
    enum status status = job_need_model(job);
    if (status != STATUS_DONE || snapshot_fit(snapshot, job->connection->model, &error))
        return status;
    return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
}
