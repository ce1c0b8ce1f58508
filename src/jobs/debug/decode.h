/* The half of `decode` that explains pasted bytes. */
#ifndef JOBS_DEBUG_DECODE_H
#define JOBS_DEBUG_DECODE_H

#include "jobs/job.h"

enum status decode_bytes(const struct job *job, const char *text);

#endif
