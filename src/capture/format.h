/* The text format of a capture, which doc/debugging.md describes, and how its lines are written.
 * Every later version must still read it. */
#pragma once

#include "model/model.h"
#include "protocol/record.h"

enum {
    CAPTURE_FORMAT = 1
};

#define CAPTURE_TITLE "# projcon capture"
#define CAPTURE_BOM "\xEF\xBB\xBF"
/* Appended to an unfinished last line when a file is reopened. No escaped frame can end in it. */
#define CAPTURE_CUT " \\cut"
/* Starts the comment of a frame, before the number of the damaged byte. */
#define CAPTURE_PARITY_ERROR "parity-error="

/* The word after a line's time, such as ">" or "link-up". */
struct capture_mark {
    const char *word;
    enum record_kind kind;
    bool has_bytes;  /* else the rest of the line is text */
    bool is_warning; /* its text is the record's warning */
};

/* NULL for a word that is no mark. */
const struct capture_mark *capture_format_find_mark(struct span word);
/* Appends the lines that start a capture. `link` says where the link goes. */
void capture_format_header(struct buffer *out, const struct model *model, const char *link);
/* Replaces the content of `line`. `record` is in wall time. */
void capture_format_record(struct buffer *line, const struct record *record);
