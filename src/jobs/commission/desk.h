/* The commissioning jobs' dealings with the user and with files. */
#ifndef JOBS_COMMISSION_DESK_H
#define JOBS_COMMISSION_DESK_H

#include "jobs/commission/snapshot_file.h"

/* Prints a sentence, wrapped to the user's width. With --json it prints nothing. */
void desk_say(const struct job *job, const char *format, ...) PRINTF_LIKE(2);
/* Now, as "2026-01-31T14:02:11+01:00". Returns `out`. */
const char *desk_date(char *out, size_t capacity);
#define DESK_DATE() desk_date((char[32]){0}, 32)
/* The command's own values, or else those of the profile that the console was opened with. */
struct texts desk_option(const struct job *job, enum option_id id);
/* The last of those, or NULL. */
const char *desk_option_text(const struct job *job, enum option_id id);

/* Each returns STATUS_DONE, or has told the user what is wrong. */
/* Sees that `path` can be written, and asks before it is replaced. */
enum status desk_claim_file(const struct job *job, const char *path);
/* Opens no port. Call snapshot_free() in any case. */
enum status desk_read_snapshot(const struct job *job, struct snapshot *snapshot, const char *path);
/* Fits it to the projector's model, which may have to be detected. */
enum status desk_fit_snapshot(struct job *job, struct snapshot *snapshot);

#endif
