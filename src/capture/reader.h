/* Reads a capture from start to end, in fixed memory. */
#ifndef CAPTURE_READER_H
#define CAPTURE_READER_H

#include "capture/parse.h"

enum capture_found {
    CAPTURE_HEADER, /* the records that follow belong to it */
    CAPTURE_RECORD,
    CAPTURE_CUT_LINE, /* the writer was killed in mid-line; the error says where */
    CAPTURE_BAD_LINE, /* the error says where and why; reading can go on */
    CAPTURE_FAILURE,  /* reading cannot go on */
    CAPTURE_END,
};

/* Called before each read of `fd`, which may block. False ends the capture there. */
typedef bool capture_wait_for_input(void *context, int fd);

struct capture_reader;

/* "-" is standard input. `wait_for_input` may be NULL. NULL on failure. */
struct capture_reader *capture_reader_open(const char *path, capture_wait_for_input *wait_for_input,
                                           void *context, struct error *error);
void capture_reader_close(struct capture_reader *reader);

enum capture_found capture_reader_next(struct capture_reader *reader, struct error *error);
/* The latest of each. A frame's record has no meaning: that is for a tracker to give. */
const struct capture_header *capture_reader_header(const struct capture_reader *reader);
const struct record *capture_reader_record(const struct capture_reader *reader);
/* Puts FILE:LINE: of what was found last before the error. Returns false. */
bool capture_reader_locate(const struct capture_reader *reader, struct error *error);

#endif
