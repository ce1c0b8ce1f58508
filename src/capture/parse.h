/* Parses one line of a capture: a record, or a key of the header. */
#pragma once

#include "base/error.h"
#include "base/line_settings.h"
#include "frame/framer.h"
#include "protocol/record.h"

/* Texts are printable, and empty where the header lacks the key. */
struct capture_header {
    long format; /* 0 if not given */
    char model[128];
    char model_file[4096];
    char link[320];
    struct line_settings line; /* its baud is 0 if not given */
    bool is_network_form;
    char unit_id[32];
    bool has_end;
    struct frame end;
    long timeout_ms; /* 0 for the model's */
};

/* A frame or an event. Start with {0}, and free the buffers. */
struct capture_line {
    struct record record;  /* borrows from the buffers */
    bool is_usable_if_cut; /* it is an event, or its frame visibly ends: in CR, LF or a comment */
    struct buffer bytes;
    struct buffer text;
};

/* Trims spaces and tabs in place. Any other character could be a byte of a frame. */
char *capture_parse_trim(char *text);
/* Both may change `text`, which has no line end. */
bool capture_parse_line(struct capture_line *line, char *text, struct error *error);
/* `text` is what follows the #. Plain comments and unknown keys are passed over. */
bool capture_parse_header(struct capture_header *header, char *text, struct error *error);
