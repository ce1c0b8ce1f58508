/* Writes the trace to a capture file. doc/debugging.md describes the format. */
#ifndef CAPTURE_WRITER_H
#define CAPTURE_WRITER_H

#include "base/error.h"
#include "capture/file.h"
#include "model/model.h"
#include "protocol/record.h"

enum {
    CAPTURE_FORMAT = 1
};

struct capture;

/* Appends to `path`, starting with a header. `link` says where the link goes. NULL on failure,
 * which includes a file that holds something else. */
struct capture *capture_open(const char *path, const struct model *model, const char *link,
                             struct error *error);
/* Takes a record in wall time, and never waits for the file. False once that has failed. */
bool capture_write(struct capture *capture, const struct record *record, struct error *error);
/* To flush it, or to ask how it is doing. Valid until the capture is closed. */
struct capture_file *capture_file_of(const struct capture *capture);
/* Waits a moment at most. capture_files_finish() waits for the rest, and reports what was lost. */
void capture_close(struct capture *capture);
/* The same, and true if the file is whole already. */
bool capture_end(struct capture *capture, struct error *error);

#endif
