/* Reads a capture from start to end, in fixed memory. */
#pragma once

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

enum {
    CAPTURE_MAX_LINE = 128 * 1024
};

struct text_line {
    char *text;  /* trimmed */
    bool is_cut; /* it has no line end, or ends in CAPTURE_CUT */
    bool is_too_long;
    bool has_nul;
};

struct capture_reader {
    /* The latest of each. A frame's record has no meaning: that is for a tracker to give. */
    struct capture_header header;
    struct capture_line line;

    int fd;
    const char *name;
    capture_wait_for_input *wait_for_input;
    void *context;

    char data[CAPTURE_MAX_LINE + 1];
    size_t start; /* of what has not been taken */
    size_t end;
    bool has_ended;
    bool is_cancelled;
    bool follows_cr; /* so an LF that comes next ends no line */
    int failure;     /* an errno */
    size_t line_number;

    size_t header_line; /* of a header that is still being read, or 0 */
    size_t found_line;  /* of what capture_reader_next() returned last */
    bool is_capture;    /* a title or a good record has shown it */
    bool has_next;      /* `next` ended a header, and has yet to be looked at */
    struct text_line next;
};

/* Borrows `path`; "-" is standard input. `wait_for_input` may be NULL. NULL on failure. */
struct capture_reader *capture_reader_open(const char *path, capture_wait_for_input *wait_for_input,
                                           void *context, struct error *error);
void capture_reader_close(struct capture_reader *reader);

enum capture_found capture_reader_next(struct capture_reader *reader, struct error *error);
