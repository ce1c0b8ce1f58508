/* Writes the trace to a capture file. doc/debugging.md describes the format. */
#ifndef TRACE_CAPTURE_H
#define TRACE_CAPTURE_H

#include "base/error.h"
#include "model/model.h"
#include "trace/record.h"

enum {
    CAPTURE_FORMAT = 1
};

struct capture;

/* Appends to `path`, starting with a header. `link` says where the link goes. NULL on failure,
 * which includes a file that holds something else. */
struct capture *capture_open(const char *path, const struct model *model, const char *link,
                             struct error *error);
/* Takes a record in wall time. It has reached the kernel when this returns. */
bool capture_write(struct capture *capture, const struct record *record, struct error *error);
void capture_close(struct capture *capture);

#endif
