/* `decode --bytes`, which explains pasted bytes. */
#pragma once

#include "commands/common/job.h"

enum status decode_bytes(const struct job *job, const char *text);
