/* The commissioning jobs' dealings with the user and with files. */
#ifndef COMMANDS_COMMISSIONING_PROMPTS_H
#define COMMANDS_COMMISSIONING_PROMPTS_H

#include "commands/commissioning/snapshot_file.h"

/* Prints a sentence, wrapped to the user's width. With --json it prints nothing. */
void prompt_say(const struct job *job, const char *format, ...) PRINTF_LIKE(2);
/* Now, as "2026-01-31T14:02:11+01:00". Returns `out`. */
const char *prompt_date(char *out, size_t capacity);
#define PROMPT_DATE() prompt_date((char[32]){0}, 32)
/* The command's own values, or else those of the profile that the console was opened with. */
struct texts prompt_option(const struct job *job, enum option_id id);
/* The last of those, or NULL. */
const char *prompt_option_text(const struct job *job, enum option_id id);

/* Each returns STATUS_DONE, or has told the user what is wrong. */
/* Sees that `path` can be written, and asks before it is replaced. */
enum status prompt_claim_file(const struct job *job, const char *path);
/* Opens no port. Call snapshot_free() in any case. */
enum status prompt_read_snapshot(const struct job *job, struct snapshot *snapshot,
                                 const char *path);
/* Fits it to the projector's model, which may have to be detected. */
enum status prompt_fit_snapshot(struct job *job, struct snapshot *snapshot);

#endif
