/* Writes records to a capture file. Each file has a thread of its own, so that no caller waits for
 * a slow disk or a stalled pipe. */
#pragma once

#include "base/error.h"
#include "model/model.h"
#include "protocol/record.h"

enum {
    CAPTURE_MAX_QUEUED = 8 * 1024 * 1024 /* bytes */
};

enum capture_health {
    CAPTURE_WRITING,
    CAPTURE_DROPPING, /* the queue is full, and records are lost until the file catches up */
    CAPTURE_FAILED,   /* for good */
};

struct capture;

/* Appends a header to `path`, and waits up to a second for that. `link` says where the link goes.
 * NULL on failure, which includes a file that holds something other than a capture. */
struct capture *capture_open(const char *path, const struct model *model, const char *link,
                             struct error *error);
/* Queues a record, which is in wall time. Never waits. One thread at a time may call it. */
void capture_append(struct capture *capture, const struct record *record);
/* The records that follow belong to this header, from capture_format_header(). */
void capture_start_part(struct capture *capture, const char *header);
/* Waits a moment for what is queued, unless the file has lately been slow. */
void capture_flush(struct capture *capture);
/* Fills `error` unless it gives CAPTURE_WRITING. */
enum capture_health capture_check(struct capture *capture, struct error *error);
/* Waits a moment at most, and leaves the rest to the thread. True if the file is complete by then.
 * Either argument may be NULL: capture_finish_all() reports an incomplete file in any case. */
bool capture_close(struct capture *capture, struct error *error);
/* For the end of the program, when all are closed: waits for each file as long as it takes bytes.
 * False if any that was ever opened is incomplete. */
bool capture_finish_all(struct error *error);
