/* What detection found, or why it failed, in words and as JSON. */
#pragma once

#include "commands/common/job.h"
#include "detect/detector.h"

/* As the result of `detect`. */
void detect_result_add(const struct job *job, const struct detector *detector);
/* In one line on the error stream, beside another command's result. */
void detect_result_mention(const struct job *job, const struct detector *detector);
/* Returns STATUS_NO_LINK. Without `has_document`, the JSON is left to the other command. */
enum status detect_result_fail(const struct job *job, const struct detector *detector,
                               bool has_document);
