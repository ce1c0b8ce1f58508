/* `decode --bytes`, which explains pasted bytes. */
#ifndef COMMANDS_DECODE_BYTES_H
#define COMMANDS_DECODE_BYTES_H

#include "commands/common/job.h"

enum status decode_bytes(const struct job *job, const char *text);

#endif
