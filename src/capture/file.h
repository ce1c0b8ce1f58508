/* Appends to a capture's file from a thread of its own, so that no caller waits for a slow disk or
 * a stalled pipe. Any thread may call these. */
#ifndef CAPTURE_FILE_H
#define CAPTURE_FILE_H

#include "base/error.h"
#include "base/span.h"

enum {
    CAPTURE_MAX_QUEUED = 8 * 1024 * 1024
};

struct capture_file;

/* Waits up to a second for `header` to be written. NULL if that failed, or the file holds something
 * other than a capture. */
struct capture_file *capture_file_open(const char *path, struct span header, struct error *error);
/* Queues whole lines. While the queue is full it drops them, and later writes the header again and
 * a warning in their place. */
void capture_file_append(struct capture_file *file, struct span lines);
/* Waits a moment for what is queued now, unless the file has lately been slow. */
void capture_file_flush(struct capture_file *file);
/* Both fill `error` when they give true. A failure is final; dropping ends if the file resumes. */
bool capture_file_has_failed(struct capture_file *file, struct error *error);
bool capture_file_is_dropping(struct capture_file *file, struct error *error);
/* Waits a moment at most, and leaves the rest to the thread. True if the file is whole already. */
bool capture_file_close(struct capture_file *file, struct error *error);

/* For the end of the program, when all are closed: waits for each file as long as it takes bytes.
 * False if any that was ever opened is not whole. */
bool capture_files_finish(struct error *error);

#endif
